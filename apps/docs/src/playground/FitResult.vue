<script setup>
import { computed, onMounted, onUnmounted, ref } from "vue";

const { result } = defineProps({ result: { type: Object, required: true } });
const container = ref();
// The plotting code is large, so it loads with the first result.
const loading = import("./results.ts");
let stopDrawing;
onMounted(async () => {
  const { showFigures } = await loading;
  if (container.value) stopDrawing = showFigures(result, container.value);
});
onUnmounted(() => stopDrawing?.());
const download = async (name) => (await loading).download(name, result);

const items = computed(() => (result.fit.data.responses ?? result.fit.data.observed)?.items);

const evidence = computed(() => {
  const { convergence } = result.fit;
  if (!convergence || Number.isNaN(convergence.largestRhat)) return "";
  return `The largest R-hat is ${convergence.largestRhat.toFixed(3)} and the smallest effective sample size is ${Math.floor(convergence.smallestEssBulk)}.`;
});
</script>

<template>
  <p id="verdict" class="custom-block" :class="result.fit.converged ? 'tip' : 'warning'">
    <strong>{{ result.fit.converged ? "Converged." : "Not converged." }}</strong> {{ evidence }}
  </p>
  <p v-for="{ message } in result.fit.warnings" :key="message" class="custom-block warning">{{ message }}</p>
  <ul class="remarks">
    <li v-for="note in result.fit.notes" :key="note">{{ note }}</li>
    <li v-for="{ unit, reason, labels } in result.fit.dropped" :key="unit + reason">
      Dropped {{ labels.length }} {{ labels.length === 1 ? unit : unit === "person" ? "people" : `${unit}s` }}:
      {{ reason }}
    </li>
  </ul>
  <details v-if="items" class="remarks">
    <summary>The {{ items.length }} items that were fitted</summary>
    {{ items.join(", ") }}
  </details>
  <div class="actions">
    <button v-for="name in ['summary.csv', 'report.html']" :key="name" type="button" @click="download(name)">
      Download {{ name }}
    </button>
  </div>
  <pre v-if="result.text" class="account">{{ result.text }}</pre>
  <div id="figures" ref="container" />
</template>

<style>
.playground .remarks {
  margin: 0;
  font-size: 14px;
  color: var(--vp-c-text-2);
  overflow-wrap: anywhere;
}
.playground .account {
  max-height: 420px;
  margin: 0;
  padding: 12px;
  overflow: auto;
  border-radius: 6px;
  background: var(--vp-c-bg-soft);
  font-size: 13px;
  line-height: 1.4;
}
.playground #figures > svg {
  max-width: 100%;
  height: auto;
  margin-bottom: 16px;
  padding: 8px;
  box-sizing: content-box;
  border-radius: 6px;
  background: white;
}
</style>
