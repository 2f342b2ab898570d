// Bundles the extension and the stepper's page into dist/.

import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const shared = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  outdir: "dist",
  target: "es2022",
  logLevel: "warning",
};

await Promise.all([
  build({ ...shared, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  build({ ...shared, entryPoints: ["webview/stepper.ts", "webview/stepper.css"] }),
]);
