// A workspace that names a server of its own, before and after the user trusts it.

import assert from "node:assert/strict";
import { openVsCode } from "./fixture.ts";
import { sees } from "./waiting.ts";

const { workbench, scenario, screenshot } = await openVsCode({
  trusted: false,
  workspaceSettings: { "seam.server.path": "/absent/seam" },
});

scenario("an untrusted workspace is checked by the bundled server, and not run", async () => {
  const editor = await workbench.openFile("casts.seam");
  await sees(editor.text, /⟨\? ⇒ Int⟩/);
  assert.doesNotMatch(await workbench.notifications(), /absent/);
  await workbench.command("Seam: Run File");
  await sees(workbench.notifications, /does not run programs in Restricted Mode/);
});

scenario("once trusted it chooses the server, and a missing one is reported", async () => {
  await workbench.trustWorkspace();
  await sees(workbench.notifications, /server was not found.*"\/absent\/seam"/);
  await screenshot("missing-server");
});
