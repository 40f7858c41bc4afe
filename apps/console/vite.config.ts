import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

/** The Open Font License must travel with the fonts, and Vite collects only the licences of code. */
const fontLicences: Plugin = {
  name: "font-licences",
  generateBundle(): void {
    for (const font of ["inter", "jetbrains-mono"]) {
      const source = readFileSync(new URL(`node_modules/@fontsource-variable/${font}/LICENSE`, import.meta.url));
      this.emitFile({ type: "asset", fileName: `licences/${font}.txt`, source });
    }
  },
};

export default defineConfig({
  base: "/approval-ui/",
  plugins: [fontLicences],
  build: {
    // The first browsers with both Ed25519 in Web Crypto and light-dark() in CSS.
    target: ["chrome137", "firefox129", "safari17.5"],
    // The content security policy admits no data: URL.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    chunkSizeWarningLimit: 700,
    license: { fileName: "licences/libraries.txt" },
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});
