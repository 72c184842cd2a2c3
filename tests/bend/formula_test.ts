import { loadCompiler } from "../../lib/bend/formula.ts";
import { close, refused } from "../helpers.ts";

const compile = await loadCompiler();
const valueOf = (source) => compile(source, "B2", (name) => name === "T").evaluate(new Map([["T", 2]]));

Deno.test("operators, their order, and functions in degrees", () => {
  const cases = {
    "-t^2 + .5*4": -2,
    "1 < = 2 & 3 <> 3 | 2 ~= 1": 1,
    "sin(30) + acos(0.5) + atan2(1, 1)": 105.5,
    "mod(-7, 3)": -1,
    "sign(3, -1)": -3,
    "IF(T = 2, 5, 1/0)": 5,
    "bound(9, 0, T)": 2,
    "log(100) + ln(exp(1))": 3,
    "max(1, T, 0) * pi()": 2 * Math.PI,
    "1e-1 + floor(2.7)": 2.1,
  };
  for (const [source, expected] of Object.entries(cases)) close(valueOf(source), expected);
  close(valueOf(Array(200).fill("T").join("+")), 400);
});

Deno.test("nothing but arithmetic is compiled", async () => {
  const sources = [
    "T.constructor",
    "constructor",
    'evaluate("1")',
    "import(T)",
    "f(x) = x",
    "x = 1",
    "[1]",
    "1:9",
    "1; 2",
    "T!",
    "T ? 1 : 2",
    "{}",
    "2 T",
    "1 < 2 < 3",
    "sin(1)(2)",
    "sin()",
    "(1",
    "",
    "T # x",
    "1, 2",
  ];
  for (const source of sources) await refused(() => valueOf(source), "badTable", /B2/);
  for (const source of [`${"(".repeat(65)}1${")".repeat(65)}`, `${"-".repeat(70)}1`, "1+".repeat(1000) + "1"]) {
    await refused(() => valueOf(source), "tooLarge");
  }
});
