import type { OptionSchema } from "@thetakit/core";

/** Options that go to one place, and stand under one heading in the help. */
export interface FlagGroup {
  key: string;
  title: string;
  options: OptionSchema;
  /** Put before a name that an earlier group has taken. Default: `key`. */
  prefix?: string;
  /** Accepted, but left out of the help. */
  isHidden?: boolean;
}
