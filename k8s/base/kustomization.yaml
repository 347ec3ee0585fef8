# An overlay adds the namespace, the image, an autoscaler, the `tallyline` Secret and where Redis and the store are.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

labels:
  - pairs:
      app.kubernetes.io/name: tallyline
    includeSelectors: true

resources:
  - service-account.yaml
  - ingest.yaml
  - processor.yaml
  - status.yaml
  - ingress.yaml
  - network-policies.yaml

patches:
  - path: pod.patch.yaml
    target:
      kind: Deployment

configMapGenerator:
  - name: tallyline
    literals:
      - TRUST_PROXY=1
      - SHUTDOWN_TIMEOUT_MS=25000
