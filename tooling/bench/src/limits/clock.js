/** The CPU seconds that `count` calls of `work` take. */
export function timeCalls(work, count) {
  const before = process.cpuUsage();
  for (let call = 0; call < count; call++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
