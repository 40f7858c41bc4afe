import { type ReactNode, useId, useLayoutEffect, useRef, useState } from "react";
import { useAction } from "../api/queries.js";
import { Button, type ButtonProps } from "./Button.js";
import { Form } from "./Form.js";

interface DialogProps {
  title: string;
  children(close: () => void): ReactNode;
}

function Dialog({ title, onClosed, children }: DialogProps & { onClosed(): void }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className="dialog" aria-labelledby={titleId} onClose={onClosed}>
      <div className="stack">
        <h2 id={titleId}>{title}</h2>
        {children(() => dialog.current?.close())}
      </div>
    </dialog>
  );
}

type Opener = Pick<ButtonProps, "tone" | "icon" | "aria-label"> & { label: string };

/** What is typed in the dialog lives only while it is open. */
export function DialogButton({ label, title, children, ...button }: DialogProps & Opener): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {open && (
        <Dialog title={title} onClosed={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}

export function DialogActions({ close, ...submit }: ButtonProps & { close(): void }): ReactNode {
  return (
    <div className="cluster end">
      <Button onClick={close}>Go back</Button>
      <Button type="submit" tone="primary" {...submit} />
    </div>
  );
}

interface Confirmation {
  /** The words on the button that does it. */
  verb: string;
  run(): Promise<unknown>;
  children: ReactNode;
}

function ConfirmForm(props: Confirmation & { danger: boolean; close(): void }): ReactNode {
  const action = useAction(props.run, props.close);
  return (
    <Form action={action}>
      <div>{props.children}</div>
      <DialogActions close={props.close} tone={props.danger ? "danger" : "primary"} busy={action.isPending}>
        {props.verb}
      </DialogActions>
    </Form>
  );
}

export function ConfirmButton({
  verb,
  run,
  children,
  ...opener
}: Confirmation & Opener & { title: string }): ReactNode {
  return (
    <DialogButton {...opener}>
      {(close) => (
        <ConfirmForm verb={verb} run={run} danger={opener.tone === "caution"} close={close}>
          {children}
        </ConfirmForm>
      )}
    </DialogButton>
  );
}
