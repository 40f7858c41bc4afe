/** @typedef {{ to: string, amount: string, name?: string }} Payment */

/** @type {import("@clavion/types/skill").Skill<{ payments?: Payment[], asset?: string, wallet?: string }>} */
export default async function payroll({ payments, asset = "USDC", wallet }, clavion) {
  if (!Array.isArray(payments) || payments.length === 0) {
    throw new Error('The input needs "payments": [{"to": "0x…", "amount": "25"}]');
  }
  /** @type {import("@clavion/types/skill").Order[]} */
  const orders = payments.map(({ to, amount, name }) => {
    return { type: "pay", wallet, to, amount, asset, note: name ? `Payroll: ${name}` : "Payroll" };
  });

  // A dry run throws on a mistyped address or amount, so that one bad line stops the payroll before anyone is paid.
  // Its decision is left to the real submission: on a retry, it would count what is already paid against the budget.
  for (const order of orders) await clavion.preview(order);

  const results = [];
  for (const order of orders) {
    const { id, state } = await clavion.submit(order);
    results.push({ id, state });
  }
  clavion.log(`Submitted ${results.length} payments in ${asset}`);
  return results;
}
