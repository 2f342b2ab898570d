import { spawn } from "node:child_process";

export interface Invocation {
  binary: string;
  args: string[];
  cwd: string;
  signal: AbortSignal;
}

export interface Exit {
  /** The exit status, or the name of the signal that ended the process. */
  status: number | string;
  stdout: string;
  stderr: string;
}

const MAX_OUTPUT_MIB = 64;

/** Runs a program to its end, with no shell and no input. Aborting kills it and rejects. */
export function execute({ binary, args, cwd, signal }: Invocation): Promise<Exit> {
  return new Promise((resolve, reject) => {
    const child = spawn(binary, args, {
      cwd,
      signal,
      killSignal: "SIGKILL",
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    });
    let bytes = 0;
    const collect = (stream: NodeJS.ReadableStream) => {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes <= MAX_OUTPUT_MIB * 2 ** 20) {
          chunks.push(chunk);
          return;
        }
        child.kill("SIGKILL");
        reject(
          new Error(
            `The output is over ${MAX_OUTPUT_MIB} MiB. Use seam in a terminal for this file.`,
          ),
        );
      });
      return () => Buffer.concat(chunks).toString();
    };
    const stdout = collect(child.stdout);
    const stderr = collect(child.stderr);
    child.on("error", reject);
    child.on("close", (status, killedBy) => {
      resolve({ status: status ?? String(killedBy), stdout: stdout(), stderr: stderr() });
    });
  });
}
