<script setup>
import { computed, onUnmounted, ref, shallowRef, watch } from "vue";
import { data as OFFERS } from "./catalogue.data.ts";
import FitResult from "./FitResult.vue";
import { parseOptionsText, startFit } from "./run.ts";

const model = ref(OFFERS[0].name);
const offer = computed(() => OFFERS.find(({ name }) => name === model.value));
const examples = computed(() => offer.value.examples);
const example = ref(examples.value[0]);
const files = shallowRef([]);
const formula = ref("art ~ fem + mar + kid5 + phd + ment");
const optionsText = ref("");
const isDragging = ref(false);
const news = shallowRef({ type: "idle" });
const isRunning = computed(() => ["reading", "progress", "summarising"].includes(news.value.type));
let stop = () => {};

watch(examples, (names) => {
  if (!names.includes(example.value)) example.value = names[0];
});
onUnmounted(() => stop());

function fit() {
  stop();
  try {
    const options = {
      ...(offer.value.takesFormula && { formula: formula.value }),
      ...parseOptionsText(optionsText.value),
    };
    const source = files.value.length > 0 ? files.value : example.value;
    news.value = { type: "reading" };
    stop = startFit({ model: model.value, source, options }, (latest) => (news.value = latest));
  } catch (error) {
    news.value = { type: "failure", message: error.message };
  }
}

function cancel() {
  stop();
  news.value = { type: "cancelled" };
}

function take(list) {
  isDragging.value = false;
  files.value = [...list];
}

const status = computed(() => {
  const { type, progress } = news.value;
  if (type !== "progress")
    return { reading: "Reading the data…", summarising: "Summarising…", cancelled: "Cancelled." }[type];
  if (progress.done === progress.total) return "Checking convergence…";
  const { secondsLeft } = progress;
  const time = secondsLeft < 120 ? `${Math.ceil(secondsLeft)} s` : `${Math.round(secondsLeft / 60)} min`;
  const left = secondsLeft === null ? "" : `, about ${time} left`;
  return `${progress.phase === "warmup" ? "Warming up" : "Sampling"}${left}`;
});
</script>

<template>
  <form class="playground" @submit.prevent="fit">
    <div class="choices">
      <label>
        Model
        <select id="model" v-model="model">
          <option v-for="{ name, title } in OFFERS" :key="name" :value="name">{{ title }} ({{ name }})</option>
        </select>
      </label>
      <label>
        Example data
        <select id="example" v-model="example" :disabled="files.length > 0">
          <option v-for="name in examples" :key="name">{{ name }}</option>
        </select>
      </label>
    </div>
    <label
      id="drop"
      :class="{ dragging: isDragging }"
      @dragover.prevent="isDragging = true"
      @dragleave="isDragging = false"
      @drop.prevent="take($event.dataTransfer.files)"
    >
      <input id="file" type="file" multiple @click="$event.target.value = ''" @change="take($event.target.files)" />
      <span v-if="files.length === 0"
        >Or drop your own file here, or <u>choose one</u>: CSV, xlsx, .ord or Voteview.</span
      >
      <span v-else>{{ files.map(({ name }) => name).join(", ") }}</span>
    </label>
    <label v-if="offer.takesFormula">Formula <input id="formula" v-model="formula" spellcheck="false" /></label>
    <details>
      <summary>Options</summary>
      <label>
        Any option of the model, the run or the reader, as JSON
        <input id="options" v-model="optionsText" spellcheck="false" placeholder='{ "dims": 2, "seed": 1 }' />
      </label>
    </details>
    <div class="actions">
      <button id="fit" class="main" :disabled="isRunning">Fit</button>
      <button v-if="isRunning" id="cancel" type="button" @click="cancel">Cancel</button>
      <button v-else-if="files.length > 0" type="button" @click="take([])">Back to the examples</button>
      <span id="status" role="status">{{ status }}</span>
    </div>
    <div v-if="news.type === 'progress'" class="chains">
      <label v-for="(done, chain) in news.progress.chains" :key="chain">
        Chain {{ chain + 1 }}
        <progress :value="done" :max="news.progress.total / news.progress.chains.length" />
      </label>
    </div>
    <p v-if="news.type === 'failure'" id="failure" class="custom-block danger" role="alert">{{ news.message }}</p>
    <FitResult v-if="news.type === 'result'" :result="news.result" />
  </form>
</template>

<style>
.playground {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 14px;
  margin-top: 20px;
}
.playground label {
  display: grid;
  gap: 4px;
  font-size: 14px;
  min-width: 0;
}
.playground .choices,
.playground .chains {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(140px, 1fr));
  gap: 14px;
}
.playground .choices {
  grid-template-columns: repeat(auto-fit, minmax(260px, 1fr));
}
.playground select,
.playground input {
  width: 100%;
  padding: 8px;
  border: 1px solid var(--vp-c-border);
  border-radius: 6px;
  background: var(--vp-c-bg);
  font-size: 16px;
  appearance: auto;
}
.playground progress {
  width: 100%;
  accent-color: var(--vp-c-brand-2);
}
.playground #drop {
  position: relative;
  padding: 26px 16px;
  border: 2px dashed var(--vp-c-border);
  border-radius: 8px;
  text-align: center;
  cursor: pointer;
  overflow-wrap: anywhere;
}
.playground #drop.dragging,
.playground #drop:focus-within {
  border-color: var(--vp-c-brand-1);
  background: var(--vp-c-bg-soft);
}
.playground #file {
  position: absolute;
  width: 1px;
  padding: 0;
  opacity: 0;
}
.playground summary {
  margin: 0;
  font-size: 14px;
  cursor: pointer;
}
.playground .actions {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 10px;
}
.playground button {
  padding: 7px 18px;
  border: 1px solid var(--vp-c-border);
  border-radius: 6px;
  font-size: 15px;
  font-weight: 600;
}
.playground button.main {
  border-color: transparent;
  background: var(--vp-c-brand-3);
  color: white;
}
.playground button:disabled,
.playground select:disabled {
  opacity: 0.5;
}
.playground .custom-block {
  margin: 0;
  padding: 12px 16px;
  overflow-wrap: anywhere;
  white-space: pre-line;
}
</style>
