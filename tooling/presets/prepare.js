// npm runs this when it installs the repository from a git URL: it builds the one-folder bundle of the command.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

// pnpm runs `prepare` on every install, and npm runs it twice.
if (process.env.npm_config_user_agent?.startsWith("pnpm") || existsSync("apps/cli/bundle/main.js")) process.exit(0);

const env = { ...process.env, CI: "true", TURBO_TELEMETRY_DISABLED: "1" };
// Left in, these would make the inner installs global too.
for (const name of ["npm_config_global", "npm_config_prefix", "npm_config_force"]) delete env[name];

const { packageManager } = JSON.parse(readFileSync("package.json", "utf8"));
for (const command of [
  "install --frozen-lockfile --filter thetakit... --filter .",
  "exec turbo run bundle --filter=thetakit --concurrency=3",
]) {
  const { status } = spawnSync(`npx --yes ${packageManager} ${command}`, { env, shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
