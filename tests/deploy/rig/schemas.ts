const PACKAGES = {
  'keda.sh': '@kubernetes-models/keda',
  'monitoring.coreos.com': '@kubernetes-models/prometheus-operator',
};

/** Throws unless the resource fits its Kubernetes schema, with no field that the schema does not know. */
export async function validateResource(resource) {
  const { apiVersion, kind } = resource;
  const models = await import(`${PACKAGES[apiVersion.split('/')[0]] ?? 'kubernetes-models'}/${apiVersion}/${kind}`);

  // The schemas let unknown fields pass, where the API server does not. A field is known if the validator reads it.
  const unread = new Set();
  models[kind].prototype.validate.call(watched(resource, '', unread));
  if (unread.size > 0) throw new Error(`${kind} has unknown fields: ${[...unread].join(', ')}`);
}

function watched(value, path, unread) {
  if (typeof value !== 'object' || value === null) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, child] of Object.entries(value)) {
    unread.add(`${path}/${key}`);
    copy[key] = watched(child, `${path}/${key}`, unread);
  }
  return new Proxy(copy, {
    get(target, key) {
      unread.delete(`${path}/${String(key)}`);
      return target[key];
    },
  });
}
