import { beforeAll, expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { imageConfig, kustomize, OVERLAYS, SERVICES } from './rig/files.ts';
import { validateResource } from './rig/schemas.ts';

const selects = ({ matchLabels = {}, matchExpressions = [] }, labels) =>
  Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
  matchExpressions.every(({ key, values }) => values.includes(labels[key]));

for (const overlay of OVERLAYS) describeWith(['kubectl'], `the ${overlay} overlay`, () => checkOverlay(overlay));

function checkOverlay(overlay) {
  let cluster: ReturnType<typeof kustomize>;
  beforeAll(() => {
    cluster = kustomize(overlay);
  });

  const podOf = (service) => cluster.named('Deployment', service).spec.template;
  const workloads = () => cluster.ofKind('Deployment', 'StatefulSet');
  const selectedBy = (selector) =>
    workloads()
      .filter(({ spec }) => selects(selector, spec.template.metadata.labels))
      .map(({ metadata }) => metadata.name);

  test('fits the Kubernetes schemas', async () => {
    expect(cluster.ofKind('Deployment').map(({ metadata }) => metadata.name)).toEqual(SERVICES);
    for (const resource of cluster.all) await validateResource(resource);
  });

  test('would not with a misspelt or mistyped field', async () => {
    const deployment = cluster.named('Deployment', 'ingest');
    const withSpec = (fields) => validateResource({ ...deployment, spec: { ...deployment.spec, ...fields } });
    await expect(withSpec({ replica: 2 })).rejects.toThrow('/spec/replica');
    await expect(withSpec({ replicas: 'two' })).rejects.toThrow('/spec/replicas');
  });

  test('points each Service at a port of its own pods', () => {
    for (const { metadata, spec } of cluster.ofKind('Service')) {
      expect(selectedBy({ matchLabels: spec.selector })).toEqual([metadata.name]);
      const workload = workloads().find((each) => each.metadata.name === metadata.name);
      const [{ name, containerPort }] = workload.spec.template.spec.containers[0].ports;
      expect([name, containerPort]).toContain(spec.ports[0].targetPort ?? spec.ports[0].port);
    }
  });

  test('points the Ingress at ports of Services', () => {
    for (const { backend } of cluster.named('Ingress', 'tallyline').spec.rules[0].http.paths) {
      expect(cluster.named('Service', backend.service.name).spec.ports[0].name).toBe(backend.service.port.name);
    }
  });

  test.each(SERVICES)('gives %s a disruption budget of its own', (service) => {
    expect(selectedBy(cluster.named('PodDisruptionBudget', service).spec.selector)).toEqual([service]);
  });

  test('guards every pod with a network policy, and lets no client reach a processor', () => {
    const guarded = cluster.ofKind('NetworkPolicy').flatMap(({ spec }) => selectedBy(spec.podSelector));
    expect(new Set(guarded)).toEqual(new Set(workloads().map(({ metadata }) => metadata.name)));
    expect(selectedBy(cluster.named('NetworkPolicy', 'from-clients').spec.podSelector)).toEqual(['ingest', 'status']);
  });

  test('meets the restricted pod security standard that its namespace enforces', () => {
    for (const { spec } of workloads()) {
      expect(spec.template.spec).toMatchObject({
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [{ securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } } }],
      });
    }
  });

  test.each(SERVICES)("runs %s as the image's user, on its port, with only /tmp to write to", (service) => {
    const { uid, port } = imageConfig();
    expect(podOf(service).spec).toMatchObject({
      securityContext: { runAsUser: uid },
      containers: [
        {
          args: [service],
          ports: [{ name: 'http', containerPort: port }],
          securityContext: { readOnlyRootFilesystem: true },
          volumeMounts: [{ mountPath: '/tmp' }],
        },
      ],
    });
  });

  test('leaves the number of processors to one autoscaler, which never goes to zero', () => {
    const [scaler, ...others] = cluster.ofKind('ScaledObject', 'HorizontalPodAutoscaler');
    expect(others).toEqual([]);
    expect(scaler.spec.scaleTargetRef.name).toBe('processor');
    expect(scaler.spec.minReplicas ?? scaler.spec.minReplicaCount).toBeGreaterThan(0);
    expect(cluster.named('Deployment', 'processor').spec.replicas).toBeUndefined();
  });
}

describeWith(['kubectl'], 'production', () => {
  test('holds no secret and runs no Redis or store', () => {
    expect(kustomize('production').ofKind('Secret', 'StatefulSet')).toEqual([]);
  });

  test('scales on the backlog of its own namespace', () => {
    const { metadata, spec } = kustomize('production').named('ScaledObject', 'processor');
    expect(spec.triggers[0].metadata.query).toContain(`namespace="${metadata.namespace}"`);
  });
});
