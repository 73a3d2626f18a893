import { describeValue, ThetakitError } from "@thetakit/core";
import { compile, instantiate, PAGE_BYTES } from "./loader.js";
import { memoryRefused } from "./refusal.js";

const ARRAY_TYPES = { f32: Float32Array, f64: Float64Array, i32: Int32Array, u8: Uint8Array };
const VECTOR_BYTES = 16;
/** Pointers stay below 2^31, so that they read the same as signed and as unsigned integers. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

interface ArrayTypes {
  f32: Float32Array;
  f64: Float64Array;
  i32: Int32Array;
  u8: Uint8Array;
}

/** Arrays by name: each an element type, with either a length (it starts as zeros) or values to copy. */
export type Layout = Record<string, readonly [type: keyof ArrayTypes, contents: number | ArrayLike<number>]>;

/** A kernel with a memory of its own. */
export interface Arena<Exports, Arrays extends Layout> {
  /** The kernel's exported functions. */
  kernel: Exports;
  /** Views of the memory, which never grows. A view's `byteOffset` is its pointer. */
  arrays: { [Name in keyof Arrays]: ArrayTypes[Arrays[Name][0]] };
}

function allocate(bytes: number): WebAssembly.Memory {
  const problem = `The sampler needs ${Math.ceil(bytes / 1048576)} MB of WebAssembly memory for one chain`;
  if (bytes > MOST_BYTES) {
    throw new ThetakitError("limit-exceeded", `${problem}, and the limit is 2047 MB. Fit fewer people or items.`);
  }
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    throw memoryRefused(problem, cause);
  }
}

/**
 * Instantiates a base64 kernel on a new memory that holds the arrays of `layout`. Each array starts on a multiple of
 * 16 bytes and owns the rest of its last vector.
 */
export function createArena<Exports, const Arrays extends Layout>(
  kernel: KernelBinary<Exports>,
  layout: Arrays,
): Arena<Exports, Arrays> {
  const { module, staticBytes } = compile(kernel.binary);
  let end = staticBytes;
  const places = Object.entries(layout).map(([name, [type, contents]]) => {
    const length = typeof contents === "number" ? contents : contents.length;
    if (!Number.isSafeInteger(length) || length < 0) {
      throw new ThetakitError(
        "invalid-option",
        `Array "${name}" has the length ${describeValue(length)}. Give a whole number, at least 0.`,
      );
    }
    const start = end;
    end += Math.ceil((length * ARRAY_TYPES[type].BYTES_PER_ELEMENT) / VECTOR_BYTES) * VECTOR_BYTES;
    return { name, type, contents, start, length };
  });
  const memory = allocate(end);
  const views = places.map(({ name, type, contents, start, length }) => {
    const view = new ARRAY_TYPES[type](memory.buffer, start, length);
    if (typeof contents !== "number") view.set(contents);
    return [name, view];
  });
  return {
    kernel: instantiate(module, memory) as Exports,
    arrays: Object.fromEntries(views) as Arena<Exports, Arrays>["arrays"],
  };
}

/** A compiled kernel in base64, with the type of its exports. */
export interface KernelBinary<Exports> {
  binary: string;
  /** Carries the type; never set. */
  readonly exports?: Exports;
}
