// Compiles each `assembly/NAME.kernel.ts` and embeds it in `src/generated/NAME.ts`, so users need no compiler.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SUFFIX = ".kernel.ts";
const SHARED_SOURCE = fileURLToPath(new URL("../../packages/simd/assembly", import.meta.url));
const FLAGS = "-O3 --noAssert --enable simd --runtime stub --importMemory --use abort=".split(" ");

function fingerprint() {
  const hash = createHash("sha256").update(FLAGS.join());
  for (const folder of ["assembly", SHARED_SOURCE].filter(existsSync)) {
    for (const name of readdirSync(folder, { recursive: true }).sort()) {
      if (name.endsWith(".ts")) hash.update(readFileSync(join(folder, name)));
    }
  }
  return hash.digest("hex");
}

async function compile(source) {
  const { default: compiler } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await compiler.main([source, "--outFile", "kernel.wasm", ...FLAGS], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${source} did not compile:\n${stderr.toString()}`);
  return Buffer.from(binary).toString("base64");
}

export async function compileKernels() {
  if (!existsSync("assembly")) return;
  const header = `// Generated from assembly/ (${fingerprint()}). Do not edit.\n`;
  for (const name of readdirSync("assembly").filter((file) => file.endsWith(SUFFIX))) {
    const target = `src/generated/${name.slice(0, -SUFFIX.length)}.ts`;
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(header)) continue;
    mkdirSync("src/generated", { recursive: true });
    writeFileSync(target, `${header}export const binary: string = "${await compile(`assembly/${name}`)}";\n`);
  }
}
