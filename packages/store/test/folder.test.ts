import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { resumeFit } from "@thetakit/mcmc";
import { createDraws, elementChains, indexedShape, scalarShape } from "@thetakit/posterior";
import { createFitFolder, inspectFitFolder, loadCheckpoint, loadFit, resumeFitFolder, saveFit } from "@thetakit/store";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { contents, fitWalk, scratch, walkModel } from "./toy.js";

async function runInto(path, options, folderOptions) {
  const folder = await createFitFolder(path, folderOptions);
  const fit = await fitWalk({ ...options, onCheckpoint: folder.saveCheckpoint });
  const notes = await folder.saveFit(fit);
  await folder.close();
  return { fit, notes };
}

const read = (path, name) => readFileSync(join(path, name), "utf8");
const readArrow = (path, name) => tableFromIPC(readFileSync(join(path, name)));

const table = {
  columns: [
    { name: "y", values: Float64Array.of(1, NaN) },
    { name: "size", values: ["small", null], levels: ["small", "large"], ordered: true },
    { name: "flag", values: [true, null] },
    { name: "mixed", values: [1, "a"] },
  ],
};
const estimates = { theta: { ...scalarShape(), estimate: Float64Array.of(2), standardError: Float64Array.of(NaN) } };
const pointFit = {
  ...{
    model: "point",
    method: "ml",
    seed: 3,
    run: {},
    converged: false,
    chains: [],
    notes: [],
    warnings: [],
    dropped: [],
  },
  options: { limit: Infinity, zero: -0, start: Float32Array.of(0.1) },
  data: { table },
  estimates,
  details: { aic: NaN, residuals: new Float64Array(500) },
};

describe("a saved fit", () => {
  test("comes back exactly, with draws or with estimates", async () => {
    for (const fit of [await fitWalk(), pointFit]) {
      const path = scratch();
      await saveFit(path, fit);
      expect(await loadFit(path)).toStrictEqual(fit);
    }
  });

  test("can be read without thetakit", async () => {
    const path = scratch();
    const { fit } = await runInto(path, {}, { command: "thetakit fit" });
    expect(JSON.parse(read(path, "fit.json"))).toMatchObject({
      ...{ formatVersion: 1, model: "walk", seed: 1, converged: false, command: "thetakit fit", dropped: [] },
      run: { chains: 2, draws: 9 },
      labels: { people: fit.data.responses.people, items: ["Item 1", "Item 2"] },
      warnings: fit.warnings,
    });
    const [header, first] = read(path, "summary.csv").split("\n");
    expect(header).toBe("parameter,label,index,estimate,sd,lower,upper,mcse,ess_bulk,ess_tail,rhat");
    expect(first).toMatch(/^level,'=1\+1,,/);
    expect(read(path, "person-details.csv")).toBe(`label,party\n'=1+1,D\n__proto__,R\n"Ann, ""A""",\n`);

    const draws = readArrow(path, "draws.arrow");
    expect([...draws.getChild("level[__proto__]")]).toEqual(
      elementChains(fit.draws, "level", 1).flatMap((chain) => [...chain]),
    );
    expect([".chain", ".iteration", ".draw"].map((name) => draws.getChild(name).get(10))).toEqual([2, 2, 11]);
    const cells = readArrow(path, "data.arrow").toArray();
    expect(cells).toHaveLength(5);
    expect(cells[2].toJSON()).toEqual({ person: "__proto__", item: "Item 2", response: 1 });
  });

  test("keeps a table's types and levels in its Arrow file", async () => {
    const path = scratch();
    await saveFit(path, pointFit);
    const data = readArrow(path, "data.arrow");
    expect(data.toArray().map((row) => row.toArray())).toEqual([
      [1, "small", true, "1"],
      [NaN, null, null, "a"],
    ]);
    expect([...data.getChild("size").data[0].dictionary]).toEqual(["small", "large"]);
  });

  test("may have an odd number of draws and very many columns", async () => {
    const draws = createDraws({ ability: indexedShape(40_000) }, 1, 3);
    draws.parameters.ability.values.forEach((_, place, values) => (values[place] = place));
    const path = scratch();
    const folder = await createFitFolder(path);
    await folder.saveFit({ ...pointFit, draws }, { summary: [] });
    await folder.close();
    const { values } = (await loadFit(path)).draws.parameters.ability;
    expect(values.every((value, place) => value === place) && values.length).toBe(120_000);
  });

  test("is extended to the draws of a longer run, by appending to its log", async () => {
    const path = scratch();
    await runInto(path);
    const [log] = readdirSync(join(path, "checkpoint")).filter((name) => name.endsWith(".log"));
    const before = contents(path)[join("checkpoint", log)];
    const { folder, checkpoint } = await resumeFitFolder(path);
    await folder.saveFit(await resumeFit(walkModel, checkpoint, { draws: 20, onCheckpoint: folder.saveCheckpoint }));
    await folder.close();
    const longer = await fitWalk({ draws: 20 });
    expect(await loadFit(path)).toEqual(longer);
    expect(await resumeFit(walkModel, await loadCheckpoint(path))).toEqual(longer);
    expect(contents(path)[join("checkpoint", log)].startsWith(before)).toBe(true);
  });
});

describe("an existing folder", () => {
  test("is refused unless it is empty", async () => {
    const path = scratch();
    mkdirSync(path);
    await runInto(path);
    const before = contents(path);
    await expect(createFitFolder(path)).rejects.toThrow(/already exists and holds a fit/);
    await expect(createFitFolder(join(path, "fit.json"), { force: true })).rejects.toThrow(/is a file/);
    await expect(createFitFolder(join(path, "fit.json", "inner"))).rejects.toMatchObject({ code: "file-system" });
    expect(contents(path)).toEqual(before);
  });

  test("loses only our own files to force", async () => {
    const path = scratch();
    mkdirSync(join(path, "checkpoint"), { recursive: true });
    const mine = { "notes.txt": "a", "summary.csv": "b", [join("checkpoint", "mine.log")]: "c" };
    for (const [name, text] of Object.entries(mine)) writeFileSync(join(path, name), text);
    const { notes } = await runInto(path, {}, { force: true });
    expect(notes).toEqual([expect.stringMatching(/kept as summary.csv.old1/)]);
    await saveFit(path, pointFit, { force: true });
    const files = contents(path);
    expect(Object.keys(files).sort()).toEqual(
      [
        join("checkpoint", "mine.log"),
        "data.arrow",
        "fit.json",
        "model.bin",
        "notes.txt",
        "summary.csv",
        "summary.csv.old1",
      ].sort(),
    );
    expect(files["summary.csv.old1"]).toBe("b");
    await expect(resumeFitFolder(path)).rejects.toThrow(/"ml" runs no chains/);
  });

  test("is as it was after a forced run that fails at its start, and a new one is removed", async () => {
    const [old, fresh] = [scratch(), scratch("deep/fit")];
    await runInto(old);
    const before = contents(old);
    const executor = { run: () => Promise.reject(new Error("bad start")) };
    for (const path of [old, fresh]) {
      const folder = await createFitFolder(path, { force: true });
      await expect(fitWalk({ seed: 2, executor, onCheckpoint: folder.saveCheckpoint })).rejects.toThrow("bad start");
      expect(await folder.close({ failed: true })).toBe(false);
    }
    expect(contents(old)).toEqual(before);
    expect(existsSync(dirname(fresh))).toBe(false);
  });
});

describe("a folder that cannot be used", () => {
  test("names the damaged file, whichever byte is hit or cut, and stays untouched", async () => {
    const path = scratch();
    await runInto(path);
    const intact = contents(path);
    for (const name of Object.keys(intact).filter((file) => /draws.arrow|\.bin|\.log/.test(file))) {
      const bytes = Buffer.from(intact[name], "latin1");
      const open = name.startsWith("checkpoint") ? resumeFitFolder : loadFit;
      for (let place = 0; place < bytes.length; place += 97) {
        for (const damaged of [bytes.with(place, bytes[place] ^ 0x41), bytes.subarray(0, place)]) {
          writeFileSync(join(path, name), damaged);
          await expect(open(path)).rejects.toMatchObject({
            code: "invalid-file",
            message: expect.stringContaining(name),
          });
        }
      }
      rmSync(join(path, name));
      await expect(open(path)).rejects.toThrow(/is missing|no checkpoint/);
      writeFileSync(join(path, name), bytes);
    }
    expect(contents(path)).toEqual(intact);
  });

  test.each([
    [(text) => text.slice(0, 50), /damaged: its JSON/],
    [() => "null", /no formatVersion/],
    [(text) => text.replace('"warnings"', '"other"'), /"warnings" is missing/],
  ])("says what is wrong with fit.json (%#)", async (damage, message) => {
    const path = scratch();
    await saveFit(path, pointFit);
    writeFileSync(join(path, "fit.json"), damage(read(path, "fit.json")));
    await expect(loadFit(path)).rejects.toThrow(message);
  });

  test("is neither read, resumed nor replaced if it is of a newer format", async () => {
    const path = scratch();
    await runInto(path);
    writeFileSync(join(path, "fit.json"), read(path, "fit.json").replace('"formatVersion": 1', '"formatVersion": 2'));
    const before = contents(path);
    for (const open of [
      loadFit,
      inspectFitFolder,
      loadCheckpoint,
      resumeFitFolder,
      (at) => createFitFolder(at, { force: true }),
    ]) {
      await expect(open(path)).rejects.toThrow(/format 2, from a newer thetakit/);
    }
    expect(contents(path)).toEqual(before);
  });

  test("is told apart from no folder, and from an unfinished run", async () => {
    const path = scratch();
    await expect(loadFit(path)).rejects.toThrow(/There is no folder/);
    await expect(loadFit(dirname(path))).rejects.toThrow(/holds no fit/);
    const folder = await createFitFolder(path, { command: "first" });
    await fitWalk({ onCheckpoint: folder.saveCheckpoint });
    expect(await folder.close()).toBe(true);
    expect(await inspectFitFolder(path)).toEqual({ unfinished: { model: "walk", command: "first" } });
    await expect(loadFit(path)).rejects.toThrow(/thetakit resume/);
    await expect(createFitFolder(path)).rejects.toThrow(/unfinished run/);
  });
});

describe("the lock", () => {
  test("keeps a second process out while the first lives, and no longer", async () => {
    const path = scratch();
    const script = `const { createFitFolder } = await import("@thetakit/store");
      await createFitFolder(process.argv[1]); console.log("locked"); setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", script, path], { cwd: import.meta.dirname });
    await once(child.stdout, "data");
    const refusal = await createFitFolder(path, { force: true }).catch((error) => error.message);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(refusal).toContain(`in use by process ${child.pid}`);
    await saveFit(path, pointFit);
    expect(readdirSync(path).filter((name) => name.startsWith("."))).toEqual([]);
  });

  test("of another machine counts until it falls silent", async () => {
    const path = scratch();
    mkdirSync(path);
    const lock = join(path, ".lock-00000000-7-7-00000000");
    writeFileSync(lock, "");
    await expect(createFitFolder(path)).rejects.toThrow(/another machine/);
    utimesSync(lock, 0, 0);
    await saveFit(path, pointFit);
    expect(statSync(join(path, "fit.json")).isFile()).toBe(true);
  });
});
