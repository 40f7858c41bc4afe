/** The token in a sign-in link or a connection string; anything else is taken to be the token itself. */
export function tokenIn(text: string): string {
  return /(?:#enrol|bootstrap_token)=([^&\s]+)/.exec(text)?.[1] ?? text.trim();
}

/** Takes a sign-in link's token out of the address bar and the history. */
export function takeLinkToken(): string | undefined {
  if (!location.hash.startsWith("#enrol=")) return undefined;
  const token = tokenIn(location.hash);
  history.replaceState(null, "", location.pathname + location.search);
  return token;
}

export function signInLink(token: string): string {
  return `${location.origin}/approval-ui#enrol=${token}`;
}
