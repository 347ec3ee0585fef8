import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './ports.ts';
import { launch, scratchFolder } from './processes.ts';

export const CEPH_PROGRAMS = ['ceph-mon', 'ceph-osd', 'ceph', 'radosgw', 'radosgw-admin'];

/** The smallest Ceph that speaks S3: a monitor, one disk that lives in memory, and the gateway. Gives its address. */
export async function startCeph(accessKeyId: string, secretAccessKey: string): Promise<string> {
  const folder = scratchFolder();
  const [monitorPort, port] = [await freePort(), await freePort()];
  const sections = {
    global: {
      fsid: randomUUID(),
      mon_host: `v2:127.0.0.1:${monitorPort}`,
      auth_cluster_required: 'none',
      auth_service_required: 'none',
      auth_client_required: 'none',
      ms_mon_client_mode: 'crc',
      run_dir: folder,
      crash_dir: folder,
      log_file: join(folder, '$name.log'),
      mon_cluster_log_to_file: false,
      mon_data: join(folder, 'mon'),
      mon_data_avail_crit: 0,
      mon_allow_pool_size_one: true,
      osd_pool_default_size: 1,
      osd_pool_default_min_size: 1,
      osd_pool_default_pg_num: 4,
      osd_pool_default_pgp_num: 4,
      osd_pool_default_pg_autoscale_mode: 'off',
      osd_crush_chooseleaf_type: 0,
      // Each new pool otherwise waits a second for the monitor's next round.
      paxos_propose_interval: 0.05,
    },
    osd: {
      public_addr: '127.0.0.1',
      cluster_addr: '127.0.0.1',
      osd_data: join(folder, 'osd'),
      osd_objectstore: 'memstore',
      memstore_device_bytes: 8 * 2 ** 30,
    },
    'client.rgw': {
      rgw_frontends: `beast endpoint=127.0.0.1:${port}`,
      rgw_thread_pool_size: 32,
      rgw_data: folder,
      // By default a deleted object keeps its room for two hours.
      rgw_gc_obj_min_wait: 30,
      rgw_gc_processor_period: 15,
    },
  };
  const lines = Object.entries(sections).flatMap(([name, values]) => [
    `[${name}]`,
    ...Object.entries(values).map(([key, value]) => `${key} = ${value}`),
  ]);
  const env = { ...process.env, CEPH_CONF: join(folder, 'ceph.conf') };
  writeFileSync(env.CEPH_CONF, `${lines.join('\n')}\n`);
  for (const name of ['mon', 'osd']) mkdirSync(join(folder, name));

  const run = async (program: string, ...args: string[]) => {
    const step = launch(program, args, { env, timeout: 120_000 });
    if ((await step.exited) !== 0) throw new Error(`${program} ${args.join(' ')} failed\n${step.output}`);
    return step.stdout.trim();
  };
  const daemon = (program: string, ...args: string[]) => launch(program, ['-f', ...args], { env, stdio: 'ignore' });

  await run('ceph-mon', '-i', 'a', '--mkfs');
  const daemons = [daemon('ceph-mon', '-i', 'a')];
  const disk = await run('ceph', 'osd', 'create');
  await run('ceph-osd', '-i', disk, '--mkfs');
  daemons.push(daemon('ceph-osd', '-i', disk));
  const keys = [`--access-key=${accessKeyId}`, `--secret-key=${secretAccessKey}`];
  await run('radosgw-admin', 'user', 'create', '--uid=test', '--display-name=test', ...keys);
  const gateway = daemon('radosgw', '-n', 'client.rgw');
  const endpoint = `http://127.0.0.1:${port}`;
  await gateway.ready('Ceph to answer', async () => (await fetch(endpoint)).ok, 120_000);
  // They must not keep a script from ending. Its exit ends them.
  for (const { child } of [...daemons, gateway]) child.unref();
  return endpoint;
}
