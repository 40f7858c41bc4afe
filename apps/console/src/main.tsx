import "./no-eval.js";
import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/surfaces.css";
import "./styles/data.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { Router } from "wouter";
import { queryClient } from "./api/queries.js";
import { takeLinkToken } from "./session/link.js";
import { startSession } from "./session/session.js";
import { App } from "./shell/App.js";
import { applyTheme, savedTheme } from "./shell/theme.js";

applyTheme(savedTheme());

let linkToken = takeLinkToken();
const connect = (): void => void startSession(linkToken);
connect();
// A link pasted into a tab that already shows the console changes only the fragment, and loads nothing.
window.addEventListener("hashchange", () => {
  linkToken = takeLinkToken();
  if (linkToken) connect();
});

createRoot(document.getElementById("root") as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <Router base="/approval-ui">
      <App onRetry={connect} />
    </Router>
  </QueryClientProvider>,
);
