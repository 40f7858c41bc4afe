import { inertText } from "@clavion/types/internal";
import { type ComponentProps, type ReactNode, useId } from "react";
import { Failure } from "./Notice.js";
import { Prose } from "./Text.js";

interface FormProps {
  action: { mutate(): void; isPending: boolean; error: Error | null };
  children: ReactNode;
}

export function Form({ action, children }: FormProps): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (!action.isPending) action.mutate();
      }}
    >
      <Failure error={action.error} />
      {children}
    </form>
  );
}

interface Labelled {
  label: string;
  hint?: ReactNode;
  problem?: string;
}

type Control = { id: string; className: string; "aria-describedby"?: string; "aria-invalid": boolean };

export function Field(props: Labelled & { children(control: Control): ReactNode }): ReactNode {
  const { label, hint, problem, children } = props;
  const id = useId();
  const helpId = problem || hint ? `${id}-help` : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, className: "input", "aria-describedby": helpId, "aria-invalid": Boolean(problem) })}
      {helpId && (
        <p id={helpId} className={`small ${problem ? "problem" : "muted"}`}>
          {problem ? <Prose text={problem} /> : hint}
        </p>
      )}
    </div>
  );
}

type Edited<Value = string> = Labelled & { value: Value; onChange(value: NoInfer<Value>): void };

// A browser's spelling service may send what is typed to its maker.
const PRIVATE = { autoComplete: "off", autoCapitalize: "off", spellCheck: false };

export function TextField(props: Edited & Omit<ComponentProps<"input">, "onChange">): ReactNode {
  const { label, hint, problem, onChange, ...rest } = props;
  return (
    <Field label={label} hint={hint} problem={problem}>
      {(control) => <input {...PRIVATE} {...control} {...rest} onChange={(event) => onChange(event.target.value)} />}
    </Field>
  );
}

export function LinesField(props: Edited & Omit<ComponentProps<"textarea">, "onChange">): ReactNode {
  const { label, hint, problem, onChange, ...rest } = props;
  return (
    <Field label={label} hint={hint} problem={problem}>
      {(control) => (
        <textarea
          rows={3}
          {...PRIVATE}
          {...control}
          {...rest}
          className="input mono"
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export type Choices<Value extends string = string> = readonly (readonly [value: Value, label: string])[];

export function choicesOf<Value extends string>(labels: Record<Value, string>): Choices<Value> {
  return Object.entries(labels) as [Value, string][];
}

export function Options({ choices }: { choices: Choices }): ReactNode {
  return choices.map(([value, label]) => (
    <option key={value} value={value}>
      {inertText(label)}
    </option>
  ));
}

export function SelectField<Value extends string>(
  props: Edited<Value> & { choices: Choices<Value>; prompt?: string },
): ReactNode {
  const { value, onChange, choices, prompt, ...labelled } = props;
  return (
    <Field {...labelled}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.target.value as Value)}>
          {prompt && <option value="">{prompt}</option>}
          <Options choices={choices} />
        </select>
      )}
    </Field>
  );
}

export function Check(props: { checked: boolean; onChange(checked: boolean): void; children: ReactNode }): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={props.checked} onChange={(event) => props.onChange(event.target.checked)} />
      <span>{props.children}</span>
    </label>
  );
}
