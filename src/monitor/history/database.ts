import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Libsql from "libsql";
import { messageOf, ReadError } from "../../base/errors.js";
import { withFile } from "../../system/files.js";

/** Each takes the schema one version up. Released ones never change: add another. */
const MIGRATIONS = [
  `CREATE TABLE cases (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, name TEXT NOT NULL, state TEXT NOT NULL);
   CREATE TABLE results (case_id INTEGER, at INTEGER, status TEXT NOT NULL, ms INTEGER, message TEXT, PRIMARY KEY (case_id, at)) WITHOUT ROWID;
   CREATE TABLE days (case_id INTEGER, day INTEGER, up INTEGER NOT NULL, down INTEGER NOT NULL, PRIMARY KEY (case_id, day)) WITHOUT ROWID;
   CREATE TABLE outages (case_id INTEGER, start INTEGER, end INTEGER, message TEXT NOT NULL, PRIMARY KEY (case_id, start)) WITHOUT ROWID;
   CREATE TABLE outbox (id INTEGER PRIMARY KEY AUTOINCREMENT, target TEXT NOT NULL, payload TEXT NOT NULL);
   CREATE INDEX outbox_by_target ON outbox (target, id);`,
];

type Value = string | number | null;

const DATABASE_FILE = "history.db";
const LOCK_FILE = "lock";

/** The names of the files in a data folder start with one of these. */
export const DATA_FILES: string[] = [DATABASE_FILE, LOCK_FILE];

/** Returns false when another process holds the lock. */
function tryLock(file: Libsql.Database): boolean {
  try {
    file.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "SQLITE_BUSY") return false;
    throw error;
  }
}

/** The operating system holds this lock, so it ends with the process, however that ends. */
async function lock(folder: string, patience: number): Promise<Libsql.Database> {
  const file = new Libsql(join(folder, LOCK_FILE), { timeout: 0 });
  const giveUpAt = Date.now() + patience;
  while (!tryLock(file)) {
    if (Date.now() >= giveUpAt) {
      throw new ReadError("Another crowd-status is using it. Stop that one, or give this one its own --data");
    }
    // At random, so that two processes that wait together do not keep colliding.
    await sleep(50 + Math.random() * 100);
  }
  return file;
}

/** The SQLite file in a data folder, which one process at a time may use. */
export class Database {
  readonly #connection: Libsql.Database;
  readonly #lock: Libsql.Database;
  readonly #statements = new Map<string, Libsql.Statement<[Value[]]>>();

  private constructor(connection: Libsql.Database, lock: Libsql.Database) {
    this.#connection = connection;
    this.#lock = lock;
  }

  /** Waits up to `patience` milliseconds for another process to finish with the folder. */
  static open(folder: string, patience: number): Promise<Database> {
    return withFile("use the data folder", folder, async () => {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      let held: Libsql.Database | undefined;
      try {
        held = await lock(folder, patience);
        const database = new Database(new Libsql(join(folder, DATABASE_FILE), { timeout: 5000 }), held);
        database.#migrate();
        return database;
      } catch (error) {
        held?.exec("ROLLBACK");
        throw new ReadError(messageOf(error));
      }
    });
  }

  /** Returns how many rows it changed. */
  run(sql: string, ...values: Value[]): number {
    return this.#prepared(sql).run(values).changes;
  }

  /** Returns the id of the new row. */
  insert(sql: string, ...values: Value[]): number {
    return Number(this.#prepared(sql).run(values).lastInsertRowid);
  }

  /** Each row is an array of its columns. */
  rows<Row extends unknown[]>(sql: string, ...values: Value[]): Row[] {
    return this.#prepared(sql).raw().all(values) as Row[];
  }

  transaction<T>(work: () => T): T {
    this.#connection.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.#connection.exec("COMMIT");
      return result;
    } catch (error) {
      if (this.#connection.inTransaction) this.#connection.exec("ROLLBACK");
      throw error;
    }
  }

  /** Leaves everything in the one file, ready to be copied or cached. */
  close(): void {
    this.#connection.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    this.#connection.close();
    this.#lock.exec("ROLLBACK");
    this.#lock.close();
  }

  #prepared(sql: string): Libsql.Statement<[Value[]]> {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare<[Value[]]>(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #migrate(): void {
    const version = this.rows<[number]>("PRAGMA user_version")[0]?.[0] ?? 0;
    if (version > MIGRATIONS.length)
      throw new ReadError(`Its database has version ${version}, from a newer crowd-status`);
    this.#connection.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    for (const [index, migration] of MIGRATIONS.entries()) {
      if (index < version) continue;
      this.transaction(() => this.#connection.exec(`${migration} PRAGMA user_version = ${index + 1}`));
    }
  }
}
