// Plain data to JSON and back without loss. What JSON lacks becomes an object with the key "$type".
import { ThetakitError } from "@thetakit/core";

const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

export type ArrayType = keyof typeof ARRAY_TYPES;
export type TypedArray = InstanceType<(typeof ARRAY_TYPES)[ArrayType]>;

interface Tagged {
  $type: string;
  value?: unknown;
  /** The place of a typed array among those stored outside the JSON. */
  stored?: number;
}

export function arrayType(array: ArrayBufferView): ArrayType {
  return (array as TypedArray)[Symbol.toStringTag];
}

export function arrayConstructor(type: string): { new (length: number): TypedArray; BYTES_PER_ELEMENT: number } {
  if (!Object.hasOwn(ARRAY_TYPES, type)) throw new Error(`it names the unknown type "${type}"`);
  return ARRAY_TYPES[type as ArrayType];
}

function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function mapValues(record: object, change: (value: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

/** Typed arrays are written out in place or, given `stored`, numbered there for the caller to store as bytes. */
export function encodeTree(tree: unknown, stored?: Map<TypedArray, number>): unknown {
  const encode = (value: unknown, key: string): unknown => {
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number") {
      if (Object.is(value, -0)) return { $type: "number", value: "-0" };
      return Number.isFinite(value) ? value : { $type: "number", value: String(value) };
    }
    if (value === undefined) return { $type: "undefined" };
    if (typeof value === "bigint") return { $type: "bigint", value: String(value) };
    if (Array.isArray(value)) return Array.from(value, (entry) => encode(entry, key));
    if (ArrayBuffer.isView(value) && Object.hasOwn(ARRAY_TYPES, arrayType(value))) {
      const array = value as TypedArray;
      if (!stored) return { $type: arrayType(array), value: encode([...array], key) };
      if (!stored.has(array)) stored.set(array, stored.size);
      return { $type: arrayType(array), stored: stored.get(array) };
    }
    if (typeof value === "object" && isPlainObject(value)) {
      const fields = mapValues(value, encode);
      return Object.hasOwn(fields, "$type") ? { $type: "object", value: fields } : fields;
    }
    throw new ThetakitError(
      "unsupported",
      `"${key}" is a ${value.constructor.name}, which cannot be saved. Use plain objects, arrays and typed arrays.`,
    );
  };
  return encode(tree, "The value");
}

export function decodeTree(json: unknown, stored: readonly TypedArray[] = []): unknown {
  const decode = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(decode);
    if (!Object.hasOwn(value, "$type")) return mapValues(value, decode);
    const tagged = value as Tagged;
    if (tagged.stored !== undefined) return stored[tagged.stored];
    if (tagged.$type === "undefined") return undefined;
    if (tagged.$type === "number") return Number(tagged.value);
    if (tagged.$type === "bigint") return BigInt(tagged.value as string);
    if (tagged.$type === "object") return mapValues(tagged.value as object, decode);
    const entries = decode(tagged.value) as never[];
    const array = new (arrayConstructor(tagged.$type))(entries.length);
    array.set(entries);
    return array;
  };
  return decode(json);
}
