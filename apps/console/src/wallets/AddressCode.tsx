import type { ReactNode } from "react";
import { encode } from "uqr";

/** Dark on light in either theme, with the four-module margin that scanners need. */
export function AddressCode({ address }: { address: string }): ReactNode {
  const { size, data } = encode(address, { ecc: "M", border: 4 });
  const path = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ""))).join("");
  return (
    <svg className="address-code" viewBox={`0 0 ${size} ${size}`} role="img" shapeRendering="crispEdges">
      <title>QR code of the address</title>
      <rect width={size} height={size} fill="#fff" />
      <path d={path} fill="#000" />
    </svg>
  );
}
