// Serves a real VS Code on the loopback address, with the packaged extension installed.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";

const ENTRY = path.join(import.meta.dirname, "node_modules/code-server/out/node/entry.js");
const VSIX = path.join(import.meta.dirname, "seam.vsix");

export interface Options {
  /** An empty folder for all that VS Code stores. */
  home: string;
  settings: object;
  /** Whether every workspace is trusted. If not, it opens in Restricted Mode. */
  trusted: boolean;
}

export interface CodeServer {
  url: URL;
  stop(): Promise<void>;
}

export async function startCodeServer({ home, settings, trusted }: Options): Promise<CodeServer> {
  const data = path.join(home, "data");
  fs.mkdirSync(path.join(data, "User"), { recursive: true });
  fs.writeFileSync(path.join(data, "User/settings.json"), JSON.stringify(settings));

  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const command = [ENTRY, "--user-data-dir", data, "--extensions-dir", path.join(home, "exts")];
  await promisify(execFile)(process.execPath, [...command, "--install-extension", VSIX], { env });

  const flags = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-getting-started-override",
    "--disable-proxy",
    "--disable-telemetry",
    "--disable-update-check",
    ...(trusted ? ["--disable-workspace-trust"] : []),
  ];
  return serve([...command, ...flags], env);
}

async function serve(args: string[], env: NodeJS.ProcessEnv): Promise<CodeServer> {
  // In a process group of its own, so that the extension host and seam end with it.
  const child = spawn(process.execPath, args, { env, detached: true });
  const closed = once(child, "close");
  const kill = () => {
    const running = child.exitCode === null && child.signalCode === null;
    if (running && child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
  };
  process.on("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

  const url = await new Promise<URL>((resolve, reject) => {
    let log = "";
    const read = (chunk: Buffer) => {
      log += chunk.toString();
      const address = /listening on (http:\S+)\s/.exec(log)?.[1];
      if (address) resolve(new URL(address));
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    closed.then(() => reject(new Error(`code-server ended early:\n${log}`)), reject);
  });
  return {
    url,
    async stop() {
      kill();
      await closed;
    },
  };
}
