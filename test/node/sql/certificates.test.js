// Why a connection was refused, from a server of our own on loopback that has TLS and asks for passwords.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import { postgresqlSource } from "../../hrms/support/sources.js";
import { connected } from "../../hrms/support/suite.js";
import { PASSWORD } from "../../support/postgresql.js";
import { scratch } from "../../support/scratch.js";

const source = postgresqlSource();
const folder = scratch();

/** A self-signed certificate, which is its own authority. */
function certify(name, subject) {
  const words = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${subject}`;
  execFileSync("openssl", `${words} -keyout ${name}.key -out ${name}.crt`.split(" "), { cwd: folder, stdio: "pipe" });
  return { cert: join(folder, `${name}.crt`), key: join(folder, `${name}.key`) };
}

async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

if (source) {
  const { server } = source;
  const place = await source.create("", { assignments: [{ assignment_id: 1, salary: 5 }] });
  await server.sql(`ALTER ROLE payroll PASSWORD '${PASSWORD}'; CREATE ROLE holder SUPERUSER LOGIN`);
  const [ours, holder, stranger] = [
    certify("server", "localhost"),
    certify("holder", "holder"),
    certify("x", "holder"),
  ];
  server.write("server.crt", readFileSync(ours.cert));
  server.write("server.key", readFileSync(ours.key));
  server.write("clients.crt", readFileSync(holder.cert));
  server.write("pg_hba.conf", "hostssl all holder 127.0.0.1/32 cert\nhostssl all payroll 127.0.0.1/32 scram-sha-256\n");
  const port = await freePort();
  server.stop();
  server.start(`-c listen_addresses=127.0.0.1 -c port=${port} -c ssl=on -c ssl_ca_file=clients.crt`);

  const salary = (user, parameters) => {
    const database = `postgresql://${user}@localhost:${port}/postgres?options=-csearch_path%3D${place.schema}&${parameters}`;
    return connected({ ...place, database }, ({ read }) => read("ASG_SALARY", 1));
  };
  const user = `payroll:${PASSWORD}`;
  const trusting = `sslmode=verify-full&sslrootcert=${ours.cert}`;
  const showing = ({ cert, key }) => `${trusting}&sslcert=${cert}&sslkey=${key}`;

  test("a password or a client certificate lets us in", async () => {
    assert.deepEqual([await salary(user, trusting), await salary("holder", showing(holder))], ["5", "5"]);
  });

  for (const [what, who, parameters, message] of [
    ["a wrong password", "payroll:wrong", trusting, /user or password was refused/],
    ["no password", "payroll", trusting, /asks for a password/],
    ["no TLS", user, "sslmode=disable", /without TLS/],
    ["an untrusted server", user, "sslmode=verify-full", /server's certificate is not trusted/],
    ["a missing file", user, `sslrootcert=${folder}/absent`, /certificate or key file .* cannot be read/],
    ["no client certificate", "holder", trusting, /needs a client certificate/],
    ["an untrusted client certificate", "holder", showing(stranger), /refused the client certificate/],
  ]) {
    test(`${what} is reported as that`, () => assert.rejects(salary(who, parameters), { message }));
  }

  test.run();
}
