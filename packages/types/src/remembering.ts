const MAX_RESULTS = 1000;
const MAX_TEXT_LENGTH = 1000;

/**
 * A pure function of a short text, with its recent results kept. One payment after another hashes the same addresses,
 * domains and rows, and hashing is slow. Callers share each result, so they must not change it.
 */
export function remembering<Result extends NonNullable<unknown>>(
  compute: (text: string) => Result,
): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (text.length > MAX_TEXT_LENGTH) return compute(text);
    const known = results.get(text);
    if (known !== undefined) return known;
    const result = compute(text);
    if (results.size >= MAX_RESULTS) results.clear();
    results.set(text, result);
    return result;
  };
}
