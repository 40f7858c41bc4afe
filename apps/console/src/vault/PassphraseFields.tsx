import { type ReactNode, useState } from "react";
import { TextField } from "../ui/Form.js";

export function NewPassphrase({ value, onChange }: { value: string; onChange(value: string): void }): ReactNode {
  const [again, setAgain] = useState("");
  const mismatch = again === value ? "" : "The two passphrases differ.";
  const secret = { type: "password", autoComplete: "new-password", required: true };
  return (
    <>
      <TextField
        {...secret}
        label="New passphrase"
        hint="At least 8 characters. Five or six random words make a good one."
        minLength={8}
        value={value}
        onChange={onChange}
      />
      <TextField
        {...secret}
        label="Type it again"
        problem={value.startsWith(again) ? undefined : mismatch}
        ref={(input) => input?.setCustomValidity(mismatch)}
        value={again}
        onChange={setAgain}
      />
    </>
  );
}

export function CurrentPassphrase(props: { label: string; value: string; onChange(value: string): void }): ReactNode {
  return <TextField type="password" autoComplete="current-password" required {...props} />;
}
