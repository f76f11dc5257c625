import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

test("the solver takes at most 25 unpublished names from the core", () => {
  const source = new URL("../src/", import.meta.url);
  const names = readdirSync(source, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [
      ...readFileSync(new URL(file, source), "utf8").matchAll(/\{([^{}]*)\} from "@melocoton\/core\/(?!node)/g),
    ])
    .flatMap(([, list]) => list.replaceAll("type ", "").match(/\w+/g));
  expect(names).toContain("Searcher");
  expect(new Set(names).size, [...new Set(names)].join(" ")).toBeLessThanOrEqual(25);
});
