import { readSettings, SETTINGS } from '@tallyline/runtime';
import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { composeConfig, imageConfig, kustomize, OVERLAYS, read, SERVICES } from './rig/files.ts';

/** Read by Node, the AWS SDK or OpenTelemetry, not by Tallyline. */
const FOREIGN = /^(NODE_ENV|AWS_REGION|AWS_ACCESS_KEY_ID|AWS_SECRET_ACCESS_KEY|OTEL_\w+)$/;
const unknownIn = (env) => Object.keys(env).filter((name) => !(name in SETTINGS) && !FOREIGN.test(name));

test('the tables of docs/settings.md hold every setting, its default and its description', () => {
  const documented = read('docs/settings.md')
    .split('## Read by Node')[0]
    .match(/^\| `.*/gm);
  const rows = Object.entries(SETTINGS).map(
    ([name, setting]) =>
      `| \`${name}\` | ${setting.default ? `\`${setting.default}\` ` : ''}| ${setting.description} |`,
  );
  expect(documented.map((row) => row.replace(/(?<=\| .*\| .*\| .*)`/g, '')).sort()).toEqual(rows.sort());
});

test('the image listens where it says', () => {
  const { env, port } = imageConfig();
  expect(unknownIn(env)).toEqual([]);
  expect(readSettings(env)).toMatchObject({ host: '0.0.0.0', port });
});

describeWith(['docker-compose'], "Compose's variables", () => {
  test('are valid settings, with time to drain', () => {
    const { services } = composeConfig();
    for (const name of SERVICES) {
      const { environment, stop_grace_period } = services[name];
      expect(unknownIn(environment)).toEqual([]);
      const { shutdownTimeoutMs } = readSettings(environment);
      expect(Number(/^(\d+)s$/.exec(stop_grace_period)[1]) * 1000).toBeGreaterThan(shutdownTimeoutMs);
    }
  });

  test('leave out only the settings that would break the stack', () => {
    const { environment } = composeConfig().services.ingest;
    const leftOut = Object.keys(SETTINGS).filter((name) => !(name in environment));
    expect(leftOut.sort()).toEqual(['DATA_DIR', 'HOST', 'PORT', 'RECOVERY', 'SHUTDOWN_TIMEOUT_MS']);
  });
});

describeWith(['kubectl'], "the manifests' variables", () => {
  test.each(OVERLAYS)('are valid settings in %s, with time to drain', (overlay) => {
    const cluster = kustomize(overlay);
    for (const service of SERVICES) {
      const { containers, terminationGracePeriodSeconds } = cluster.named('Deployment', service).spec.template.spec;
      const [{ envFrom, lifecycle }] = containers;
      const plain = cluster.named('ConfigMap', envFrom[0].configMapRef.name).data;
      const secrets = Object.entries(cluster.named('Secret', envFrom[1].secretRef.name)?.data ?? {});
      const env = { ...plain, ...Object.fromEntries(secrets.map(([name, value]) => [name, atob(value)])) };

      expect(unknownIn(env)).toEqual([]);
      expect(Object.keys(plain).filter((name) => SETTINGS[name]?.secret)).toEqual([]);
      const { shutdownTimeoutMs, store } = readSettings(env);
      expect(store.kind).toBe('s3');
      expect(terminationGracePeriodSeconds).toBeGreaterThan(lifecycle.preStop.sleep.seconds + shutdownTimeoutMs / 1000);
    }
  });
});
