// Decides which `seam` program runs.

import * as fs from "node:fs";
import * as path from "node:path";

export interface Search {
  /** The value of `seam.server.path`. */
  configured: string;
  extensionPath: string;
  /** Where a relative path starts. An untrusted workspace gives none, so it cannot plant a binary. */
  trustedFolder: string | undefined;
  home: string;
  /** The value of `PATH`. */
  searchPath: string;
}

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** The absolute path of the program. Throws an error that says why there is none. */
export function findBinary(search: Search): string {
  const configured = search.configured.trim();
  const dependsOnWorkspace = isRelativePath(configured);
  if (configured === "" || (dependsOnWorkspace && search.trustedFolder === undefined)) {
    return defaultBinary(search);
  }
  const found = configuredCandidates(configured, search).find(isProgram);
  if (found === undefined) {
    throw new Error(
      `The Seam server was not found: seam.server.path is "${configured}", which is not a program. ` +
        "Correct the setting, or clear it to use the server that comes with the extension.",
    );
  }
  return found;
}

function defaultBinary(search: Search): string {
  const bundled = path.join(search.extensionPath, "bin", `seam${SUFFIX}`);
  restorePermission(bundled);
  const found = [bundled, ...onSearchPath("seam", search)].find(isProgram);
  if (found === undefined) {
    throw new Error(
      "The Seam server was not found: this copy of the extension has none, and seam is not on PATH. " +
        "Install seam, or set seam.server.path.",
    );
  }
  return found;
}

function configuredCandidates(configured: string, search: Search): string[] {
  if (isName(configured)) return onSearchPath(configured, search);
  const file = startsAtHome(configured)
    ? path.join(search.home, configured.slice(2))
    : path.resolve(search.trustedFolder ?? "", configured);
  return withSuffix(file);
}

/** Relative entries are left out, since they would search the workspace. */
function onSearchPath(name: string, search: Search): string[] {
  return search.searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => withSuffix(path.join(folder, name)));
}

function withSuffix(file: string): string[] {
  return file.endsWith(SUFFIX) ? [file] : [file + SUFFIX, file];
}

function isName(text: string): boolean {
  return path.basename(text) === text;
}

function startsAtHome(text: string): boolean {
  return /^~[/\\]/.test(text);
}

function isRelativePath(text: string): boolean {
  return !isName(text) && !startsAtHome(text) && !path.isAbsolute(text);
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Some ways of unpacking an extension drop the permission to execute. */
function restorePermission(file: string): void {
  try {
    if (!isProgram(file)) fs.chmodSync(file, 0o755);
  } catch {
    // The file is absent or read-only, and the search goes on without it.
  }
}
