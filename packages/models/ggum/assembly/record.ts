// An item's record is eight int32: pointers to its first and end run, its categories, pointers to its α, δ and τ, a
// pointer to how often each category was chosen, in float64, and one to its pairs of runs (0 if it has none).
export const RECORD_BYTES = 32;

export function categoriesOf(record: usize): i32 {
  return load<i32>(record, 8);
}

export function discriminationOf(record: usize): f64 {
  return load<f64>(load<u32>(record, 12));
}

export function locationOf(record: usize): f32 {
  return <f32>load<f64>(load<u32>(record, 16));
}

export function thresholdsOf(record: usize): usize {
  return load<u32>(record, 20);
}

export function countsOf(record: usize): usize {
  return load<u32>(record, 24);
}

export function pairsOf(record: usize): usize {
  return load<u32>(record, 28);
}

/** The length of a row that has one vector per run. */
export function rowBytesOf(record: usize): usize {
  return (load<u32>(record, 4) - load<u32>(record)) / 3;
}
