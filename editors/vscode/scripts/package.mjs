// Packs the extension and a `seam` binary into a .vsix for one platform.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import "./build.mjs";

const USAGE =
  "usage: package.mjs --binary FILE [--target PLATFORM] [--out FILE.vsix] [--picture URL]";
const CONTENTS = ["README.md", "dist", "media", "snippets", "syntaxes"];
/** From elsewhere in the repository. */
const BORROWED = {
  LICENSE: "LICENSE",
  "media/tour.png": "docs/tour.png",
  "media/tour.seam": "examples/tour.seam",
};

const extension = fileURLToPath(new URL("..", import.meta.url));
const { values: options } = parseArgs({
  options: {
    binary: { type: "string" },
    target: { type: "string", default: `${process.platform}-${process.arch}` },
    out: { type: "string", default: "seam.vsix" },
    picture: { type: "string" },
  },
});
if (!options.binary || !fs.existsSync(options.binary)) {
  console.error(options.binary ? `There is no binary at ${options.binary}.` : USAGE);
  process.exit(2);
}

// Packing a copy keeps binaries out of the source folder, and lets two packings run at once.
const stage = fs.mkdtempSync(path.join(tmpdir(), "seam-vsix-"));
try {
  for (const name of CONTENTS) {
    fs.cpSync(path.join(extension, name), path.join(stage, name), { recursive: true });
  }
  for (const [name, source] of Object.entries(BORROWED)) {
    fs.copyFileSync(path.join(extension, "../..", source), path.join(stage, name));
  }

  // VS Code loads the pictures of an extension's page only from the web.
  const readme = fs.readFileSync(path.join(stage, "README.md"), "utf8");
  const page = readme.replace(/^(!\[.*\])\(.*\)$/m, (_, label) =>
    options.picture ? `${label}(${options.picture})` : "",
  );
  fs.writeFileSync(path.join(stage, "README.md"), page);

  const binary = path.join(stage, "bin", options.target.startsWith("win32") ? "seam.exe" : "seam");
  fs.cpSync(options.binary, binary, { dereference: true });
  fs.chmodSync(binary, 0o755);

  const manifest = JSON.parse(fs.readFileSync(path.join(extension, "package.json"), "utf8"));
  manifest.files = [...CONTENTS, "LICENSE", "bin"];
  fs.writeFileSync(path.join(stage, "package.json"), JSON.stringify(manifest, null, 2));

  await createVSIX({
    cwd: stage,
    packagePath: path.resolve(options.out),
    target: options.target,
    dependencies: false,
    allowMissingRepository: true,
  });
} finally {
  fs.rmSync(stage, { recursive: true, force: true });
}
