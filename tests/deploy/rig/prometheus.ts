import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { freePort, launch, ROOT, scratchFolder } from '../../support/index.ts';
import { read } from './files.ts';

/**
 * Real Prometheus on the project's configuration and rules. It scrapes more often, and is told its targets instead
 * of asking Docker's DNS. They carry the `namespace` that Kubernetes would add.
 */
export async function startPrometheus(targets, namespace) {
  const config = parse(read('deploy/prometheus/prometheus.yml'));
  config.global = { scrape_interval: '1s', evaluation_interval: '1s' };
  config.rule_files = config.rule_files.map((file) => join(ROOT, 'deploy/prometheus', file));
  const [{ dns_sd_configs: discovery, ...job }] = config.scrape_configs;
  job.static_configs = discovery[0].names.map((name) => ({
    targets: targets[name].map((port) => `127.0.0.1:${port}`),
    labels: { __meta_dns_name: name, namespace },
  }));

  const folder = scratchFolder();
  writeFileSync(join(folder, 'prometheus.yml'), stringify({ ...config, scrape_configs: [job] }));
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', `--web.listen-address=${address}`];
  const server = launch('prometheus', flags, { cwd: folder });
  await server.ready('Prometheus', async () => (await fetch(`http://${address}/-/ready`)).ok);

  async function ask(path, parameters) {
    const { data, error } = await (
      await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`)
    ).json();
    if (error) throw new Error(error);
    return data;
  }
  const values = async (query) => (await ask('query', { query })).result.map(({ value }) => Number(value[1]));
  return { ask, values, stop: () => server.kill() };
}
