export const THEMES = { system: "Same as this device", light: "Light", dark: "Dark" };
export type Theme = keyof typeof THEMES;

const KEY = "clavion.theme";

export function savedTheme(): Theme {
  const saved = localStorage.getItem(KEY);
  return saved === "light" || saved === "dark" ? saved : "system";
}

export function applyTheme(theme: Theme): void {
  localStorage.setItem(KEY, theme);
  document.documentElement.dataset.theme = theme;
}
