import { describeValue, ThetakitError } from "@thetakit/core";
import { ZIGGURAT_EDGE, zigguratTables } from "./ziggurat.js";

const { widths, heights } = /* @__PURE__ */ zigguratTables();

/** A bijective avalanche of 32 bits (the finaliser of MurmurHash3). */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Mixes a whole number of up to 53 bits into a state, so that every bit of both reaches every word. */
function absorb(state: Int32Array, key: number): void {
  state[0] ^= key | 0;
  state[1] ^= Math.floor(key / 4294967296);
  for (let round = 0; round < 12; round++) {
    state[round & 3] = scramble(state[round & 3] + state[(round + 3) & 3] + Math.imul(round + 1, 0x9e3779b9));
  }
  if (state.every((word) => word === 0)) state[0] = 1;
}

/** A seeded stream of random numbers: xoshiro128** (Blackman and Vigna 2021), of period 2^128 - 1. */
export class Random {
  /** The whole state. Copy it to save the stream, and `set` it to restore. */
  readonly state: Int32Array = new Int32Array(4);

  /** `seed` is a whole number of at most 53 bits. */
  constructor(seed: number) {
    if (!Number.isSafeInteger(seed)) {
      throw new ThetakitError(
        "invalid-option",
        `The seed is ${describeValue(seed)}. It must be a whole number below 2^53.`,
      );
    }
    absorb(this.state, seed);
  }

  /** An independent stream, decided by this one's present state and a whole-number key. This one is not advanced. */
  split(key: number): Random {
    const child = new Random(key);
    child.state.set(this.state);
    absorb(child.state, key);
    return child;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const state = this.state;
    const second = state[1];
    const product = Math.imul(second, 5);
    const third = state[2] ^ state[0];
    const fourth = state[3] ^ second;
    state[0] ^= fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    return Math.imul((product << 7) | (product >>> 25), 9);
  }

  /** Uniform on the open interval (0, 1), with 52 random bits. */
  uniform(): number {
    return ((this.bits() >>> 6) * 67108864 + (this.bits() >>> 6) + 0.5) / 4503599627370496;
  }

  /** Uniform on 0 to `count - 1`. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Exponential with mean 1. A Metropolis step accepts when its log ratio exceeds minus this. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Standard normal, by the ziggurat. The layer and the position use separate bits (Doornik 2005). */
  normal(): number {
    for (;;) {
      const word = this.bits();
      const layer = word & 255;
      const value = ((this.bits() + ((word >>> 12) + 0.5) / 1048576) / 2147483648) * widths[layer];
      if (Math.abs(value) < widths[layer + 1]) return value;
      if (layer === 0) return Math.sign(value) * this.normalTail();
      const height = heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
      if (height < Math.exp(-0.5 * value * value)) return value;
    }
  }

  /** Marsaglia's (1964) draw from beyond the ziggurat's edge. */
  private normalTail(): number {
    for (;;) {
      const excess = this.exponential() / ZIGGURAT_EDGE;
      if (2 * this.exponential() > excess * excess) return ZIGGURAT_EDGE + excess;
    }
  }
}
