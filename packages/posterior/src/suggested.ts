/**
 * Any string, with these names offered by the editor. Plain `string` would absorb them, which `string & {}` does not.
 * `Extract` lets the compiler see that the names never decide whether one type is assignable to another.
 */
export type Suggested<Name> = Extract<Name, string> | (string & {});
