// Compiles each `assembly/NAME.kernel.ts` and embeds it in `src/generated/NAME.ts`, so users need no compiler.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const SUFFIX = ".kernel.ts";
const SHARED_SOURCE = fileURLToPath(new URL("../../packages/simd/assembly", import.meta.url));
/** Vector constants lie between these addresses, and the kernel's own static data above them. */
const POOL_START = 16;
const POOL_END = 8192;
const FLAGS = `-O3 --noAssert --enable simd --runtime stub --importMemory --memoryBase ${POOL_END} --use abort=`;

function fingerprint() {
  const hash = createHash("sha256").update(readFileSync(fileURLToPath(import.meta.url)));
  for (const folder of ["assembly", SHARED_SOURCE].filter(existsSync)) {
    for (const name of readdirSync(folder, { recursive: true }).sort()) {
      if (name.endsWith(".ts")) hash.update(readFileSync(join(folder, name)));
    }
  }
  return hash.digest("hex");
}

/**
 * Marks every function but the kernel's exports for inlining, since a call spills all vector registers.
 * The source cannot say so itself: TypeScript's parser, and so the formatter and linter, reject such decorators.
 * A comment that ends in `@noinline`, on the line above, exempts a function that is large or seldom called.
 */
function readInlined(name, folder) {
  const path = resolve(folder, name);
  if (!existsSync(path)) return null;
  const declaration = path.endsWith(SUFFIX) ? /(?<!@\w+\s+)^function /gm : /(?<!@\w+\s+)^(export )?function /gm;
  return readFileSync(path, "utf8").replace(declaration, "@inline $&");
}

/** Turns vector constants into loads. V8 rebuilds a constant from two integers at each use, which costs more. */
function poolConstants(text) {
  const addresses = new Map();
  const pooled = text.replace(/\(?v128\.const i32x4((?: 0x[0-9a-f]{8}){4})\)?/g, (constant, words) => {
    if (/^( 0x0{8})+$/.test(words) || POOL_START + 16 * addresses.size >= POOL_END) return constant;
    if (!addresses.has(words)) addresses.set(words, POOL_START + 16 * addresses.size);
    return `(v128.load (i32.const ${addresses.get(words)}))`;
  });
  const bytes = [...addresses.keys()].flatMap((words) =>
    words
      .trim()
      .split(" ")
      .flatMap((word) => word.slice(2).match(/../g).reverse()),
  );
  const segment = `(data $constants (i32.const ${POOL_START}) "${bytes.map((byte) => `\\${byte}`).join("")}")`;
  return pooled.replace(/\)\s*$/, () => `${segment})`);
}

/** The WebAssembly binary of one AssemblyScript file. */
export async function compileKernel(source) {
  const { default: compiler } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  let binary;
  const { error, stderr } = await compiler.main([source, "--outFile", "kernel.wasm", ...FLAGS.split(" ")], {
    readFile: readInlined,
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${source} did not compile:\n${stderr.toString()}`);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  const features = SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals;
  const module = binaryen.parseText(poolConstants(binaryen.readBinary(binary).emitText()));
  module.setFeatures(features);
  if (!module.validate()) throw new Error(`${source} gave an invalid module.`);
  return module.emitBinary();
}

export async function compileKernels() {
  if (!existsSync("assembly")) return;
  const header = `// Generated from assembly/ (${fingerprint()}). Do not edit.\n`;
  for (const name of readdirSync("assembly").filter((file) => file.endsWith(SUFFIX))) {
    const target = `src/generated/${name.slice(0, -SUFFIX.length)}.ts`;
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(header)) continue;
    const binary = Buffer.from(await compileKernel(`assembly/${name}`)).toString("base64");
    mkdirSync("src/generated", { recursive: true });
    writeFileSync(target, `${header}export const binary: string = "${binary}";\n`);
  }
}
