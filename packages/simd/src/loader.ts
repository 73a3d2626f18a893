import { ThetakitError } from "@thetakit/core";
import { memoryRefused } from "./refusal.js";

export const PAGE_BYTES = 65536;
const MOST_STATIC_PAGES = 1024;

/** The smallest module with a vector instruction: one function that splats a zero. */
const SIMD_PROBE = "AGFzbQEAAAABBQFgAAF7AwIBAAoIAQYAQQD9Dws=";

export interface CompiledKernel {
  module: WebAssembly.Module;
  /** The bytes at the start of memory that hold the module's own constants. */
  staticBytes: number;
}

const compiled = new Map<string, CompiledKernel>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  // `Uint8Array.from` would take several milliseconds of every start.
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return bytes;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): WebAssembly.Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

/** A module declares how many pages its static data need, but tells only by refusing fewer. */
function countStaticPages(module: WebAssembly.Module): number {
  for (let pages = 1; ; pages *= 2) {
    try {
      // Without a maximum, a memory reserves 4 GB of address space, or all that a limit leaves.
      instantiate(module, new WebAssembly.Memory({ initial: pages, maximum: pages }));
      return pages;
    } catch (error) {
      if (!(error instanceof WebAssembly.LinkError) || pages >= MOST_STATIC_PAGES) throw error;
    }
  }
}

/** Compiles a base64 module, once per thread. */
export function compile(binary: string): CompiledKernel {
  const known = compiled.get(binary);
  if (known) return known;
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(decode(SIMD_PROBE))) {
    throw new ThetakitError(
      "unsupported",
      "This JavaScript engine has no WebAssembly SIMD, which the default samplers need. " +
        'Use Node 20 or a current browser, or choose the classical sampler with the option "sampler".',
    );
  }
  try {
    const module = new WebAssembly.Module(decode(binary));
    const kernel = { module, staticBytes: countStaticPages(module) * PAGE_BYTES };
    compiled.set(binary, kernel);
    return kernel;
  } catch (cause) {
    if (cause instanceof RangeError) throw memoryRefused("A kernel needs WebAssembly memory", cause);
    throw new ThetakitError(
      "unsupported",
      `A WebAssembly kernel did not load (${String(cause)}). It must import only its memory, ` +
        "and a page's Content-Security-Policy must allow 'wasm-unsafe-eval'.",
      { cause },
    );
  }
}
