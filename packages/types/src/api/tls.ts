import * as z from "zod";
import { ROLES } from "../ids.js";
import { ANY_ROLE, route } from "./route.js";

/**
 * A name in every certificate that an instance CA issues, so that a client that pins the CA knows the daemon at any
 * address. No public authority may issue a name under `.invalid` (RFC 6761).
 */
export const DAEMON_NAME = "daemon.clavion.invalid";

/** On every reply over TLS: the fingerprints of the current CA and, once announced, the next. */
export const AUTHORITIES_HEADER = "clavion-authorities";

const fingerprintSchema = z
  .string()
  .regex(/^[0-9a-f]{64}$/, "must be a fingerprint: 64 lowercase hex digits")
  .describe("SHA-256 of the certificate's DER form");

const authoritySchema = z.object({ fingerprint: fingerprintSchema, certificate: z.string().describe("PEM") });

export const rotationNoticeSchema = z.object({
  scheduledAt: z.number().describe("When the rotation was scheduled, in milliseconds"),
  deadline: z.number().describe("Save the next CA before this. The switch comes then, or once everyone has saved it"),
});
export type RotationNotice = z.output<typeof rotationNoticeSchema>;

const holderSchema = z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES) });

const tlsStatusSchema = z.object({
  mode: z.enum(["off", "instance", "own"]).describe("No TLS, the instance CA, or the operator's own certificate"),
  connectionString: z.string().optional().describe("What a client puts in ISCL_API_URL"),
  certificate: z
    .object({
      fingerprint: fingerprintSchema,
      names: z.array(z.string()),
      expiresAt: z.number(),
      renewsAt: z.number().optional(),
    })
    .optional()
    .describe("What the answering node serves"),
  rotation: z
    .object({
      fingerprint: fingerprintSchema,
      announcedAt: z.number(),
      switchesAt: z.number().describe("The latest time of the switch"),
      acknowledged: z.array(holderSchema.extend({ at: z.number() })),
      waitingFor: z.array(holderSchema),
    })
    .optional(),
  authorities: z
    .array(
      authoritySchema.extend({
        state: z.enum(["next", "current", "retired"]),
        createdAt: z.number(),
        activatedAt: z.number().optional(),
        retiredAt: z.number().optional(),
        expiresAt: z.number(),
      }),
    )
    .describe("Every CA that this instance has had, newest first"),
});
export type TlsStatus = z.output<typeof tlsStatusSchema>;

export const tlsApi = {
  status: route({
    method: "GET",
    path: "/v1/tls",
    summary: "The certificate being served, a rotation under way, and the history of CAs",
    roles: ["operator"],
    reply: tlsStatusSchema,
  }),
  rotate: route({
    method: "POST",
    path: "/v1/tls/rotate",
    summary: "Announce the next CA; the daemon switches once everyone has saved it, or after 7 days",
    roles: ["operator"],
    body: z.strictObject({
      now: z.boolean().optional().describe("Switch at once, as after a leak; whoever lacks the new CA is cut off"),
    }),
    reply: tlsStatusSchema,
  }),
  authorities: route({
    method: "GET",
    path: "/v1/tls/authorities",
    summary: "The CAs that a client should trust",
    roles: ANY_ROLE,
    reply: z.object({
      current: authoritySchema,
      next: authoritySchema.optional(),
      rotation: rotationNoticeSchema.optional(),
    }),
  }),
  acknowledge: route({
    method: "POST",
    path: "/v1/tls/acknowledge",
    summary: "Say that the caller has saved the next CA",
    roles: ANY_ROLE,
    body: z.strictObject({ fingerprint: fingerprintSchema }),
    reply: z.object({ acknowledged: z.literal(true) }),
  }),
};
