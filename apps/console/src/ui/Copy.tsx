import { Check, Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./Button.js";
import { Hex } from "./Text.js";
import { toast } from "./Toasts.js";

interface CopyProps {
  /** What it is, such as "address". */
  name: string;
  text: string;
}

function CopyButton({ name, text }: CopyProps): ReactNode {
  const [copied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), 2000);
    } catch {
      toast("The browser refused to copy. Select the text and copy it yourself.");
    }
  }
  const label = copied ? "Copied" : `Copy ${name}`;
  return <Button tone="quiet" icon={copied ? Check : Copy} aria-label={label} title={label} onClick={copy} />;
}

export function Copyable({ name, text }: CopyProps): ReactNode {
  return (
    <span className="copyable">
      <span>{/^(0x)?[0-9a-f]{40,64}$/i.test(text) ? <Hex value={text} /> : <code>{text}</code>}</span>
      <CopyButton name={name} text={text} />
    </span>
  );
}

export function Snippet({ name, text }: CopyProps): ReactNode {
  return (
    <div className="snippet">
      <pre>{text}</pre>
      <CopyButton name={name} text={text} />
    </div>
  );
}
