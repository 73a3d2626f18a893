// Elements of float64 and int32 arrays.

export function doubleAt(array: usize, place: i32): f64 {
  return load<f64>(array + ((<usize>place) << 3));
}

export function setDouble(array: usize, place: i32, value: f64): void {
  store<f64>(array + ((<usize>place) << 3), value);
}

export function wholeAt(array: usize, place: i32): i32 {
  return load<i32>(array + ((<usize>place) << 2));
}

export function setWhole(array: usize, place: i32, value: i32): void {
  store<i32>(array + ((<usize>place) << 2), value);
}
