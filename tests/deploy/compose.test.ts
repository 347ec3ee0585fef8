import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { describeWith } from '../support/needs.ts';
import { composeConfig, imageConfig, kustomize, read, SERVICES } from './rig/files.ts';

const MONITORING = 'deploy/compose.monitoring.yml';
const PUBLIC = 'deploy/compose.public.yml';
const SECRETS = {
  API_KEYS: 'acme:a-key-of-their-own',
  PUBLIC_URL: 'https://sales.example.com',
  STORE_SECRET: 'theirs',
};

// Compose 1 prints ports and volumes as text, and Compose 2 as objects.
const portsOf = ({ ports = [] }) =>
  ports.map((port) => {
    if (typeof port !== 'string') return { host: port.host_ip, published: Number(port.published), target: port.target };
    const [target, published, host] = port.replace('/tcp', '').split(':').reverse();
    return { host, published: Number(published), target: Number(target) };
  });
const sourcesOf = ({ volumes = [] }) => volumes.map((volume) => volume.source ?? volume.split(':')[0]);

describeWith(['docker-compose', 'kubectl'], 'the Compose stack', () => {
  test('listens on loopback only, with monitoring too', () => {
    const ports = Object.values(composeConfig([MONITORING]).services).flatMap(portsOf);
    expect(ports.map(({ host }) => host)).toEqual(['127.0.0.1', '127.0.0.1', '127.0.0.1']);
  });

  test('pins every image, and mounts only what exists', () => {
    const { services, volumes } = composeConfig([MONITORING]);
    for (const [name, service] of Object.entries(services)) {
      if (!SERVICES.includes(name)) expect(service.image).toMatch(/:v?\d+\.\d+/);
      for (const source of sourcesOf(service)) expect(source in volumes || existsSync(source), source).toBe(true);
    }
  });

  test.each(SERVICES)('lets %s scale, on a read-only root', (name) => {
    const service = composeConfig().services[name];
    expect(service).toMatchObject({ command: [name], read_only: true, tmpfs: ['/tmp'] });
    expect([service.ports, service.container_name]).toEqual([undefined, undefined]);
  });

  test('agrees with the gateway and Prometheus on every address', () => {
    const { gateway, status } = composeConfig().services;
    const { PUBLIC_URL, S3_BUCKET, S3_ENDPOINT, S3_PUBLIC_ENDPOINT } = status.environment;
    const [{ published, target }] = portsOf(gateway);
    const { port } = imageConfig();

    const nginx = read('deploy/nginx/gateway.conf');
    for (const part of [`listen ${target};`, `ingest:${port};`, `status:${port};`, `^/${S3_BUCKET}/`]) {
      expect(nginx).toContain(part);
    }
    expect(nginx).toContain(`${new URL(S3_ENDPOINT).host};`);
    expect(gateway.healthcheck.test.at(-1)).toBe(`http://127.0.0.1:${target}/readyz`);
    for (const url of [PUBLIC_URL, S3_PUBLIC_ENDPOINT]) expect(url).toBe(`http://localhost:${published}`);
    expect(parse(read('deploy/prometheus/prometheus.yml')).scrape_configs).toMatchObject([
      { dns_sd_configs: [{ names: SERVICES, port }] },
    ]);
  });

  test.each(['redis', 'store'])('runs the same %s as the dev overlay', (name) => {
    const { image, command } = composeConfig().services[name];
    expect(kustomize('dev').named('StatefulSet', name).spec.template.spec.containers).toMatchObject([
      { image, args: command },
    ]);
  });
});

describeWith(['docker-compose'], 'opened to the network', () => {
  test.each(Object.keys(SECRETS))('it does not start without %s', (name) => {
    expect(() => composeConfig([PUBLIC], { ...SECRETS, [name]: '' })).toThrow(`set ${name}`);
  });

  test('it keeps no default secret, and opens only the gateway', () => {
    const { services } = composeConfig([PUBLIC], SECRETS);
    for (const name of SERVICES) {
      expect(services[name].environment).toMatchObject({
        AUTH: 'on',
        API_KEYS: SECRETS.API_KEYS,
        AWS_SECRET_ACCESS_KEY: SECRETS.STORE_SECRET,
        S3_PUBLIC_ENDPOINT: SECRETS.PUBLIC_URL,
      });
    }
    expect(services.store.environment.AWS_SECRET_ACCESS_KEY).toBe(SECRETS.STORE_SECRET);
    expect(Object.keys(services).filter((name) => services[name].ports)).toEqual(['gateway']);
  });
});
