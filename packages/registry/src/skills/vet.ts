import { type Address, type Hex, inertText, toAddress } from "@clavion/types/internal";
import { type Manifest, manifestSchema, type SkillRefusal } from "@clavion/types/internal/api/skills";
import type { SkillFiles } from "./content.js";
import { type FileSource, readListedFiles } from "./files.js";
import { scanFile } from "./scan.js";
import { manifestHashOf, signerOf } from "./signature.js";

const MAX_LISTED = 50;

interface Vetted {
  readonly manifest: Manifest;
  readonly manifestHash: Hex;
  readonly files: SkillFiles;
}

function signatureProblem(manifest: Manifest): string | undefined {
  const signer = signerOf(manifest);
  if (!signer) return "The signature must be 65 bytes of secp256k1, with v 27 or 28.";
  const publisher = toAddress(manifest.publisher.address);
  if (signer === publisher) return undefined;
  return `The manifest, as it stands, was not signed by its publisher ${publisher}. Every change needs \`clavion skill sign\` again.`;
}

/** Checks the schema, the signature, the publisher, the hashes and the code, and stops at the first that fails. */
export async function vetSkill(
  untrustedManifest: unknown,
  source: FileSource,
  isTrusted: (publisher: Address) => boolean,
): Promise<Vetted | SkillRefusal> {
  const parsed = manifestSchema.safeParse(untrustedManifest, { reportInput: true });
  if (!parsed.success) {
    const validationErrors = parsed.error.issues.slice(0, MAX_LISTED).map(({ path, input, message }) => {
      return inertText(`${["manifest", ...path].join("/")}: ${input === undefined ? "is missing" : message}`, 300);
    });
    return { error: "schema_validation_failed", message: "The manifest is not valid:", validationErrors };
  }

  const manifest = parsed.data;
  const problem = signatureProblem(manifest);
  if (problem) return { error: "signature_verification_failed", message: problem };
  const publisher = toAddress(manifest.publisher.address);
  if (!isTrusted(publisher)) {
    const message = `The publisher ${publisher} is not in CLAVION_TRUSTED_PUBLISHERS. Add it there and restart, if you trust it.`;
    return { error: "untrusted_publisher", message };
  }

  const { files, mismatches: hashMismatches } = await readListedFiles(manifest.files, source);
  if (hashMismatches.length > 0) {
    const problems = hashMismatches.slice(0, 5).map(({ file, problem }) => `${file} ${problem}`);
    const message = `The files are not those that were signed: ${problems.join("; ")}.`;
    return { error: "file_hash_mismatch", message, hashMismatches };
  }

  const findings = [...files].flatMap(([path, bytes]) => scanFile(path, bytes, (other) => files.has(other)).findings);
  if (findings.length > 0) {
    const message = "The code does what a skill can't:";
    return { error: "static_scan_failed", message, scanFindings: findings.slice(0, MAX_LISTED) };
  }
  return { manifest, manifestHash: manifestHashOf(manifest), files };
}
