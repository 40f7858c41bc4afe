import { Compass, TriangleAlert } from "lucide-react";
import { Component, type ReactNode, useEffect, useRef } from "react";
import { Route, Switch, useLocation } from "wouter";
import { ActivityScreen } from "../activity/ActivityScreen.js";
import { IntentScreen } from "../activity/IntentScreen.js";
import { PayeeScreen } from "../activity/PayeeScreen.js";
import { ApprovalsScreen } from "../approvals/ApprovalsScreen.js";
import { ClientScreen } from "../clients/ClientScreen.js";
import { ClientsScreen } from "../clients/ClientsScreen.js";
import { ContactsScreen } from "../contacts/ContactsScreen.js";
import { GrantScreen } from "../grants/GrantScreen.js";
import { GrantsScreen } from "../grants/GrantsScreen.js";
import { NewGrantScreen } from "../grants/NewGrantScreen.js";
import { AboutSection } from "../settings/AboutSection.js";
import { SettingsScreen } from "../settings/SettingsScreen.js";
import { SkillScreen } from "../skills/SkillScreen.js";
import { SkillsScreen } from "../skills/SkillsScreen.js";
import { Button } from "../ui/Button.js";
import { Missing, PageHead } from "../ui/Page.js";
import { Empty } from "../ui/States.js";
import { SendScreen } from "../wallets/SendScreen.js";
import { WalletScreen } from "../wallets/WalletScreen.js";
import { WalletsScreen } from "../wallets/WalletsScreen.js";

/** A screen that fails to draw must not take the freeze button with it. */
class Boundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    const reload = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Empty icon={TriangleAlert} title="This screen could not be shown" action={reload}>
        If the daemon was upgraded, reloading brings the console that matches it.
      </Empty>
    );
  }
}

export function Screens(): ReactNode {
  const [path] = useLocation();
  const shown = useRef(path);
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    window.scrollTo(0, 0);
    document.getElementById("content")?.focus({ preventScroll: true });
  }, [path]);

  return (
    <Boundary key={path}>
      <Switch>
        <Route path="/" component={ApprovalsScreen} />
        <Route path="/wallets" component={WalletsScreen} />
        <Route path="/wallets/:id">{({ id }) => <WalletScreen id={id} />}</Route>
        <Route path="/wallets/:id/send">{({ id }) => <SendScreen id={id} type="pay" />}</Route>
        <Route path="/wallets/:id/revoke">{({ id }) => <SendScreen id={id} type="revoke" />}</Route>
        <Route path="/contacts" component={ContactsScreen} />
        <Route path="/clients" component={ClientsScreen} />
        <Route path="/clients/:id">{({ id }) => <ClientScreen id={id} />}</Route>
        <Route path="/grants" component={GrantsScreen} />
        <Route path="/grants/new" component={NewGrantScreen} />
        <Route path="/grants/:id">{({ id }) => <GrantScreen id={id} />}</Route>
        <Route path="/activity">{() => <ActivityScreen tab="intents" />}</Route>
        <Route path="/activity/audit">{() => <ActivityScreen tab="audit" />}</Route>
        <Route path="/activity/purchases/:payee">{({ payee }) => <PayeeScreen payee={payee} />}</Route>
        <Route path="/activity/:ref">{({ ref }) => <IntentScreen intentRef={ref} />}</Route>
        <Route path="/skills" component={SkillsScreen} />
        <Route path="/skills/:id">{({ id }) => <SkillScreen id={id} />}</Route>
        <Route path="/settings/:section?">{({ section }) => <SettingsScreen section={section} />}</Route>
        <Route>
          <Missing icon={Compass} what="Page" back={{ href: "/", label: "Approvals" }} />
        </Route>
      </Switch>
    </Boundary>
  );
}

export function ApproverScreens(): ReactNode {
  const [path] = useLocation();
  return (
    <Boundary key={path}>
      <Switch>
        <Route path="/" component={ApprovalsScreen} />
        <Route path="/settings/:section?">
          <PageHead title="Settings" />
          <AboutSection />
        </Route>
        <Route>
          <PageHead
            title="For operators only"
            about="As an approver you can answer requests and freeze payments."
            back={{ href: "/", label: "Approvals" }}
          />
        </Route>
      </Switch>
    </Boundary>
  );
}
