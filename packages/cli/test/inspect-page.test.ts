import { readFileSync } from "node:fs";
import type { Page } from "playwright";
import { describeInChromium } from "tooling/chromium";
import { expect, test } from "vitest";
import { inspect, program, visit } from "./inspector.js";

const eventually = <T>(look: () => Promise<T>) => expect.poll(look, { timeout: 40_000 });

function waitingLine(file: string) {
  const lines = readFileSync(program(file), "utf8").split("\n");
  return `${file}:${1 + lines.findIndex((line) => line.includes("// waits here"))}`;
}

/** Each row's name, source line and text. */
const rows = (page: Page, section: string) =>
  page.$$eval(`#${section} button`, (all) => all.map((row) => Array.from(row.children, (cell) => cell.textContent)));

/** Notes the texts on the canvas, and where on it each is. */
async function watchCanvas(page: Page) {
  await page.evaluate(() => {
    const context = document.querySelector("canvas")!.getContext("2d")!;
    const { fillText, transform } = context;
    let frame: object[];
    context.transform = (...matrix) => {
      if (context.getTransform().isIdentity) Reflect.set(window, "drawn", (frame = []));
      transform.apply(context, matrix);
    };
    context.fillText = (text, x, y) => {
      const at = context.getTransform().transformPoint({ x, y });
      frame.push({ text, x: Math.round(at.x), y: Math.round(at.y), colour: context.fillStyle });
      fillText.call(context, text, x, y);
    };
  });
  await page.getByRole("button", { name: "Fit" }).click();
  const all = (): Promise<{ text: string; x: number; y: number; colour: string }[]> =>
    page.evaluate(() => Reflect.get(window, "drawn") ?? []);
  return { all, find: async (text: string) => (await all()).find((each) => each.text === text) };
}

describeInChromium("the inspector's page", (open) => {
  test("shows the philosophers' cycle, after the deadlock has ended the program", async () => {
    const command = await inspect([program("philosophers.js")]);
    await command.says(/DeadlockError: deadlock/);
    await command.programEnded();
    const page = await open(command.url);
    await eventually(() => page.textContent("#status")).toBe("Deadlock · exited with code 1");

    const table = ["Plato", "Hypatia", "Kant", "Arendt", "Laozi"];
    const steps = await rows(page, "deadlock");
    const first = table.indexOf(steps[0][0]);
    const seats = table.map((_, i) => [(first + i) % 5, (first + i + 1) % 5]);
    expect(steps).toEqual(
      seats.map(([seat, next]) => [
        table[seat],
        waitingLine("philosophers.js"),
        `waits for (presumably) ${table[next]}, to read fork ${next}`,
      ]),
    );

    const canvas = await watchCanvas(page);
    const red = async () => (await canvas.all()).filter(({ colour }) => colour === "#d61f3a").map(({ text }) => text);
    await eventually(red).toEqual([1, 2, 3, 4, 0].map((fork) => `waits to read fork ${fork}`));
    // The ring is drawn untangled: it makes one turn around its centre.
    const ring = await Promise.all(table.flatMap((name, seat) => [canvas.find(`fork ${seat}`), canvas.find(name)]));
    const [x, y] = ["x", "y"].map((axis) => ring.reduce((sum, each) => sum + each![axis], 0) / ring.length);
    const angles = ring.map((each) => Math.atan2(each!.y - y, each!.x - x));
    const turns = angles.map((angle, i) => Math.sign(Math.sin(angle - angles.at(i - 1)!)));
    expect(new Set(turns).size).toBe(1);

    command.child.kill("SIGINT");
    expect((await command.exited).code).toBe(1);
  });

  test("shows a live network, keeps it still, and can pause, search, pan and zoom", async () => {
    const name = "<img src=x>\u202e";
    const command = await inspect([program("farm.js"), "3", name]);
    const other = await visit(command.url);
    await other.until(({ picture }) => picture.links.length === 13);
    const page = await open(command.url);
    const row = async (title: string) => (await rows(page, "index")).find(([first]) => first === title)?.slice(1);
    await eventually(() => row("watchdog")).toEqual([waitingLine("farm.js"), "waits to read alarms"]);
    await eventually(async () => (await row("jobs"))?.[1]).toMatch(/^[\d.]+\/s · 8 of 8 buffered$/);
    expect(await page.textContent("#totals")).toMatch(/^9 processes · 4 channels · 1 barrier/);
    expect(await row("<img src=x>\\u202e")).toBeDefined();
    expect(await page.locator("aside img").count()).toBe(0);

    const canvas = await watchCanvas(page);
    const updates = async () => {
      for (let i = 0; i < 4; i++) await other.views.read();
    };
    await eventually(() => canvas.find("farm")).toBeDefined();
    const places = () => Promise.all(["jobs", "results", "tick", "watchdog"].map(canvas.find));
    const before = await places();
    await updates();
    expect(await places()).toEqual(before);

    const jobs = before[0]!;
    await page.click("canvas", { position: jobs });
    await eventually(() => page.textContent("#details")).toMatch(/^jobsone2any channel\d+ messages/);
    await page.getByRole("button", { name: "Pause" }).click();
    await eventually(() => page.textContent("#status")).toBe("Paused");
    const paused = await page.textContent("#details");
    await updates();
    expect(await page.textContent("#details")).toBe(paused);
    await page.getByRole("button", { name: "Resume" }).click();
    await eventually(() => page.textContent("#details")).not.toBe(paused);

    await page.mouse.move(400, 150);
    await page.mouse.down();
    await page.mouse.move(430, 170);
    await page.mouse.up();
    await eventually(() => canvas.find("jobs")).toMatchObject({ x: jobs.x + 30, y: jobs.y + 20 });
    const span = async () => (await canvas.find("results"))!.x - (await canvas.find("jobs"))!.x;
    const near = await span();
    await page.mouse.wheel(0, -100);
    await eventually(span).toBeGreaterThan(near + 10);

    await page.keyboard.type("/WORK");
    await eventually(async () => (await rows(page, "index")).map(([title]) => title)).toEqual(
      [0, 1, 2].map((i) => `worker[${i}]`),
    );
    await page.goto("about:blank");
  });

  test("finds one process among 500", async () => {
    const page = await open((await inspect([program("farm.js"), "494"])).url);
    await eventually(() => page.textContent("#totals")).toMatch(/^500 processes/);
    await eventually(() => page.textContent("#notice")).toBe("");
    expect((await rows(page, "index")).at(-1)?.[2]).toMatch(/^and 30\d more/);
    const canvas = await watchCanvas(page);
    await page.getByLabel("Search").fill("worker[477]");
    await page.keyboard.press("Enter");
    await eventually(() => canvas.find("worker[477]")).toBeDefined();
    expect(await page.textContent("#details h2")).toBe("worker[477]");
    // Before the command goes, or the page would report that it cannot dial it again.
    await page.goto("about:blank");
  });
});
