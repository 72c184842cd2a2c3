/** What a store must do, whichever database is under it. */
import assert from "node:assert/strict";
import { contentOf } from "../../lib/service/store/database.ts";
import { FORMAT_VERSION } from "../../lib/service/store/schema.ts";
import { openStore } from "../../lib/service/store/store.ts";
import { eventually } from "./serving.ts";

const FILE = { name: "a?'); DROP TABLE files; --é", format: "step", bytes: Uint8Array.of(0, 255, 7) };
const ORDER = {
  stage: "validate",
  input: { solid: { bytes: FILE.bytes, name: "a\0b" }, midsurface: { url: "http://files.test/a" } },
  options: { tolerance: "0.1" },
  tables: {},
};
const JOB = { workspace: "a", origin: "http://m.test", callbackUrl: null, fingerprint: "f", idempotencyKey: null };
const REFUSED = { refusal: { code: "noSolid", detail: "No." } };
const anyone = () => true;

/** `fresh` gives an empty database's settings, and `setVersion` the statement that marks its format. */
export function storeSuite(database, fresh, setVersion) {
  const test = (name, work) =>
    Deno.test(`${database}: ${name}`, async () => {
      await using place = await fresh();
      const clock = { now: Date.now() };
      const stores = [];
      const open = async () => {
        const store = await openStore(place.settings, assert.ifError, () => clock.now);
        return stores.push(store), store;
      };
      await work(open, clock).finally(() => Promise.all(stores.map((store) => store.close())));
    });

  test("instances that start together share files and the secret, and files expire", async (open, clock) => {
    const [first, second] = await Promise.all([open(), open()]);
    const expiresAt = clock.now + 1000;
    const { id } = await first.files.put("a", FILE, expiresAt);
    const secrets = await Promise.all([first.secret(), second.secret()]);
    assert.deepEqual([await second.files.get(id, anyone), secrets[0]], [
      { ...FILE, id, workspace: "a", expiresAt },
      secrets[1],
    ]);
    assert.deepEqual([await second.files.delete("b", id), await second.files.get("\0", anyone)], [false, undefined]);
    clock.now += 1000;
    assert.equal(await second.files.get(id, anyone), undefined);
    await second.sweep();
    clock.now -= 1000;
    assert.equal(await second.files.get(id, anyone), undefined, "an expired file is swept out");
  });

  test("content is read whole, empty or in pieces, and a name is not cut at U+0000", async (open, clock) => {
    const { files, db } = await open();
    for (const bytes of [new Uint8Array(), FILE.bytes]) {
      const { id } = await files.put("a", { ...FILE, name: "a\0.step", bytes }, clock.now + 1);
      assert.equal((await files.get(id, anyone)).name, "a\uFFFD.step");
      for (const piece of [1, 2, 3]) {
        assert.deepEqual(await contentOf(db.sql, "files WHERE id = ?", [id], piece), bytes);
      }
    }
    assert.equal(await contentOf(db.sql, "files WHERE id = ?", ["none"]), undefined);
  });

  test("a store of a newer format is left alone", async (open) => {
    await (await open()).db.sql(setVersion(FORMAT_VERSION + 1));
    for (const _ of [1, 2]) await assert.rejects(open(), /Upgrade Midfold/);
  });

  test("tables keep their versions and workspace, and a deleted name's numbers are not used again", async (open) => {
    const upload = (table) => ({ name: "shop", table, original: FILE.bytes, fileName: "shop.csv" });
    const first = (await open()).tablesOf("a");
    const store = await open();
    const second = store.tablesOf("a");
    const other = store.tablesOf("b");
    assert.deepEqual([await first.put(upload({ k: 1 })), await first.put(upload({ k: 2 }))], [1, 2]);
    assert.deepEqual([
      await other.list(),
      await other.get("shop"),
      await other.delete("shop"),
      await other.put(upload({})),
    ], [[], undefined, false, 1]);
    assert.deepEqual([await second.get("shop", 1), await second.list()], [{ ...upload({ k: 1 }), version: 1 }, [{
      name: "shop",
      version: 2,
      table: { k: 2 },
    }]]);
    assert.deepEqual([await second.delete("shop"), await second.get("shop"), await second.names()], [
      true,
      undefined,
      [],
    ]);
    const raced = await Promise.all([first, second, first, second].map((tables) => tables.put(upload({}))));
    assert.deepEqual([raced.sort(), await second.get("shop", 2)], [[3, 4, 5, 6], undefined]);
  });

  test("a job is handed out once, finishes once, and expires only then", async (open, clock) => {
    const { jobs } = await open();
    const store = await open();
    const { id } = await jobs.add({ ...JOB, callbackUrl: "http://c.test" }, ORDER);
    const tickets = (await Promise.all([jobs, jobs, store.jobs].map((each) => each.take("jobs")))).filter(Boolean);
    assert.deepEqual(tickets.map(({ job }) => job), [id]);
    assert.deepEqual(await store.jobs.start(id), { order: ORDER, tries: 1 });
    await jobs.requeue(id, 1, false);
    assert.deepEqual([await jobs.count("a"), await jobs.count("b")], [{ queued: 1, running: 0 }, {
      queued: 0,
      running: 0,
    }]);
    assert.deepEqual([(await jobs.take("jobs")).job, (await jobs.start(id)).tries, (await jobs.start(id)).tries], [
      id,
      1,
      2,
    ]);

    await assert.rejects(jobs.finish(id, "succeeded", 0, () => assert.fail("the disk is full")), /disk is full/);
    assert.deepEqual(
      [await jobs.note(id, 2, "cutting"), await jobs.take("callbacks")],
      [true, undefined],
      "a failed finish leaves no trace",
    );
    const finishes = await Promise.all(
      [jobs, store.jobs].map((each) => each.finish(id, "failed", clock.now + 1, () => REFUSED)),
    );
    assert.deepEqual([finishes.sort(), (await jobs.get(id)).outcome], [[false, true], REFUSED]);
    assert.deepEqual(
      [await jobs.start(id), await jobs.note(id, 2, "x"), await store.db.sql("SELECT job FROM job_inputs")],
      [undefined, false, []],
    );
    assert.deepEqual([(await jobs.take("callbacks")).job, await jobs.take("callbacks")], [id, undefined]);
    clock.now += 1;
    await store.sweep();
    assert.deepEqual(await store.db.sql("SELECT id FROM jobs"), []);
  });

  test("an idempotency key holds within its workspace until its job expires", async (open, clock) => {
    const { jobs } = await open();
    const keyed = { ...JOB, idempotencyKey: "k" };
    const [first, again, other] = await Promise.all(
      [keyed, keyed, { ...keyed, workspace: "b" }].map((job) => jobs.add(job, ORDER)),
    );
    assert.deepEqual([again.id === first.id, other.id === first.id, (await jobs.count()).queued], [true, false, 2]);
    await jobs.finish(first.id, "failed", clock.now, () => REFUSED);
    assert.notEqual((await jobs.add(keyed, ORDER)).id, first.id);
  });

  test("a message comes round again unless it is renewed or removed, and not before its delay", async (open, clock) => {
    const { db } = await open();
    await db.transaction(async ({ send }) => {
      await send("jobs", "late", 3600);
      for (const job of ["removed", "renewed", "dropped"]) await send("jobs", job);
    });
    const tickets = Object.fromEntries(
      [await db.take("jobs"), await db.take("jobs"), await db.take("jobs")].map((each) => [each.job, each]),
    );
    await tickets.removed.remove();
    const again = await eventually(async () => {
      await tickets.renewed.renew();
      clock.now += 1000;
      return db.take("jobs");
    });
    assert.deepEqual([again.job, await db.take("jobs")], ["dropped", undefined]);
  });

  test("a ticket whose lease has ended can neither renew nor remove the next claim", async (open, clock) => {
    const { db } = await open();
    await db.transaction(({ send }) => send("jobs", "contested"));
    const comeRound = (meanwhile?) =>
      eventually(async () => {
        await meanwhile?.();
        clock.now += 1000;
        return db.take("jobs");
      });
    const stale = await db.take("jobs");
    await comeRound();
    await stale.remove();
    assert.equal((await comeRound(stale.renew)).job, "contested");
  });

  test("only a job's latest try may note it or queue it again", async (open) => {
    const { jobs } = await open();
    const { id } = await jobs.add(JOB, ORDER);
    for (const _ of [1, 2]) await jobs.start(id);
    assert.equal(await jobs.note(id, 1, "stale"), false);
    await jobs.requeue(id, 1, false);
    assert.equal((await jobs.get(id)).state, "running");
    assert.equal(await jobs.note(id, 2, "latest"), true);
  });

  test("a workspace's bytes are its live files, its tables and its open jobs' inputs", async (open, clock) => {
    const store = await open();
    await store.files.put("a", FILE, clock.now + 1);
    await store.files.put("b", FILE, clock.now + 1);
    await store.tablesOf("a").put({ name: "shop", table: {}, original: FILE.bytes, fileName: "a" });
    const { id } = await store.jobs.add(JOB, ORDER);
    const tableBytes = FILE.bytes.length + "{}".length;
    assert.equal(await store.bytesOf("a"), 2 * FILE.bytes.length + tableBytes);
    await store.jobs.finish(id, "failed", clock.now, () => REFUSED);
    clock.now += 1;
    assert.equal(await store.bytesOf("a"), tableBytes);
  });

  test("a rotated salt is its workspace's alone, and the one before lasts for its grace", async (open, clock) => {
    const { webhookSalts } = await open();
    await webhookSalts.rotate("a", 1000);
    const [salt, previous] = await webhookSalts.of("a");
    assert.equal(previous, "");
    assert.deepEqual(await webhookSalts.of("b"), [""]);
    clock.now += 1000;
    assert.deepEqual(await webhookSalts.of("a"), [salt]);
  });
}
