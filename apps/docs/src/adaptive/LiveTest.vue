<script setup lang="ts">
import { answerItem, loadBank, startAdaptiveTest } from "@thetakit/items";
import { computed, nextTick, ref, shallowRef } from "vue";
import { data } from "./bank.data.js";

const DESIGN = { standardError: 0.4, maxItems: 12, seed: 1 };
const CODES = [1, 2, 3];
const REACH = 4;
const ENDINGS: Record<string, string> = {
  standardError: `Finished: the standard error is down to ${DESIGN.standardError}.`,
  maxItems: `Finished: the test asks at most ${DESIGN.maxItems} items.`,
};

const bank = loadBank(data);
// States are values, so going back is dropping the last one.
const states = shallowRef([startAdaptiveTest(bank, DESIGN)]);
const test = computed(() => states.value[states.value.length - 1]);
const prompt = ref<HTMLElement>();

/** A button that goes away must not take the keyboard's place in the page with it. */
async function show(next: typeof states.value): Promise<void> {
  const pressed = document.activeElement;
  states.value = next;
  await nextTick();
  if (!pressed?.isConnected || pressed.matches(":disabled")) prompt.value?.focus();
}

function answer(code: number | null): Promise<void> {
  return show([...states.value, answerItem(bank, test.value, test.value.next as string, code)]);
}

const place = (trait: number): string => `${50 + (50 * Math.max(-REACH, Math.min(REACH, trait))) / REACH}%`;
</script>

<template>
  <section class="live-test" aria-label="A live adaptive test">
    <p id="prompt" ref="prompt" tabindex="-1" aria-live="polite" aria-atomic="true">
      <template v-if="test.stopped">{{ ENDINGS[test.stopped] }}</template>
      <template v-else>
        Item {{ states.length }}: <strong id="item">{{ test.next }}</strong>
      </template>
    </p>
    <div v-if="!test.stopped" class="buttons answers" role="group" aria-labelledby="prompt">
      <button v-for="code in CODES" :key="code" type="button" class="main" @click="answer(code)">{{ code }}</button>
      <button type="button" @click="answer(null)">Skip</button>
    </div>
    <p role="status">
      Estimate <strong id="estimate">{{ test.estimate.toFixed(2) }}</strong>, standard error
      <strong id="standard-error">{{ test.standardError.toFixed(2) }}</strong>
    </p>
    <div class="buttons">
      <button type="button" :disabled="states.length === 1" @click="show(states.slice(0, -1))">Back</button>
      <button type="button" :disabled="states.length === 1" @click="show(states.slice(0, 1))">Start again</button>
    </div>
    <table>
      <thead>
        <tr>
          <th>Answer</th>
          <th>Estimate ± error</th>
          <th>95% interval, −{{ REACH }} to {{ REACH }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="({ asked, estimate, standardError }, step) in states" :key="step">
          <td>{{ step === 0 ? "None yet" : `${asked[step - 1].item}: ${asked[step - 1].answer ?? "skip"}` }}</td>
          <td>{{ estimate.toFixed(2) }} ± {{ standardError.toFixed(2) }}</td>
          <td>
            <svg aria-hidden="true">
              <line class="zero" x1="50%" x2="50%" y1="0" y2="100%" />
              <line
                :x1="place(estimate - 1.96 * standardError)"
                :x2="place(estimate + 1.96 * standardError)"
                y1="50%"
                y2="50%"
              />
              <circle :cx="place(estimate)" cy="50%" r="4" />
            </svg>
          </td>
        </tr>
      </tbody>
    </table>
  </section>
</template>

<style scoped>
.live-test {
  margin: 16px 0;
  padding: 0 14px 14px;
  border: 1px solid var(--vp-c-border);
  border-radius: 8px;
}
#prompt {
  font-size: 18px;
  overflow-wrap: anywhere;
}
.buttons {
  display: flex;
  gap: 8px;
}
button {
  min-height: 44px;
  padding: 0 14px;
  border: 1px solid var(--vp-c-border);
  border-radius: 6px;
  font-size: 16px;
  font-weight: 600;
  touch-action: manipulation;
}
.answers button {
  flex: 1;
}
button.main {
  border-color: transparent;
  background: var(--vp-c-brand-3);
  color: white;
}
button:focus-visible {
  outline: 2px solid var(--vp-c-text-1);
  outline-offset: 2px;
}
button:disabled {
  opacity: 0.5;
}
.live-test table {
  display: table;
  width: 100%;
  margin-bottom: 0;
  table-layout: fixed;
  font-variant-numeric: tabular-nums;
  overflow-wrap: anywhere;
}
.live-test th:first-child {
  width: 40%;
}
.live-test th,
.live-test td {
  padding: 4px 6px;
}
svg {
  width: 100%;
  height: 20px;
  fill: var(--vp-c-brand-1);
  stroke: var(--vp-c-brand-1);
  stroke-width: 2;
}
.zero {
  stroke: var(--vp-c-border);
  stroke-width: 1;
}
</style>
