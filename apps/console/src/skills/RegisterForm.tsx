import { manifestSchema, type SkillRefusal, skillsApi } from "@clavion/types/internal/api/skills";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { ApiError } from "../api/http.js";
import { useAction } from "../api/queries.js";
import { DialogActions } from "../ui/Dialog.js";
import { Field, Form } from "../ui/Form.js";
import { Fact } from "../ui/Page.js";
import { Bullets } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";
import { readSkillFolder } from "./folder.js";
import { ManifestFacts } from "./ManifestFacts.js";

/** What a refusal lists and its message has not said. */
function faultsOf(error: Error | null): string[] {
  if (!(error instanceof ApiError)) return [];
  const refusal = error.body as SkillRefusal;
  const faults = [
    ...(refusal.error === "schema_validation_failed" ? refusal.validationErrors : []),
    ...(refusal.error === "file_hash_mismatch"
      ? refusal.hashMismatches.map(({ file, problem }) => `${file}: ${problem}`)
      : []),
    ...(refusal.error === "static_scan_failed" ? refusal.scanFindings : []),
  ];
  return faults.filter((fault) => !error.message.includes(fault));
}

export function RegisterForm({ close }: { close(): void }): ReactNode {
  const folder = useAction(readSkillFolder);
  const register = useAction(async () => {
    if (!folder.data) throw folder.error ?? new Error("Choose the skill's folder.");
    const { name, warnings } = await call(skillsApi.register, { body: folder.data });
    toast([`${name} is registered.`, ...warnings].join(" "));
  }, close);
  const manifest = manifestSchema.safeParse(folder.data?.manifest).data;
  const faults = faultsOf(register.error);
  function choose(files: FileList | null): void {
    register.reset();
    folder.mutate([...(files ?? [])]);
  }
  return (
    <Form action={register}>
      {faults.length > 0 && <Bullets items={faults} />}
      <Field
        label="The skill's folder"
        hint="Only its manifest.json and the files listed there are sent."
        problem={folder.error?.message}
      >
        {(control) => (
          <input
            {...control}
            type="file"
            {...{ webkitdirectory: "" }}
            required
            onChange={(event) => choose(event.target.files)}
          />
        )}
      </Field>
      {manifest && (
        <dl className="facts">
          <Fact name="Name">{manifest.name}</Fact>
          <ManifestFacts manifest={manifest} />
        </dl>
      )}
      <DialogActions close={close} busy={folder.isPending || register.isPending}>
        Check and register
      </DialogActions>
    </Form>
  );
}
