# For a cluster on your own machine: its own Redis and store, and secrets that everyone knows.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: tallyline-dev

resources:
  - namespace.yaml
  - ../../base
  - redis.yaml
  - store.yaml
  - network-policy.yaml

components:
  - ../../components/cpu-autoscaler

images:
  - name: tallyline
    newTag: dev

replicas:
  - { name: ingest, count: 1 }
  - { name: status, count: 1 }

configMapGenerator:
  - name: tallyline
    behavior: merge
    literals:
      - S3_BUCKET=tallyline
      - S3_ENDPOINT=http://store:8333
      # Downloads open through `kubectl port-forward service/store 8333`.
      - S3_PUBLIC_ENDPOINT=http://localhost:8333
      - AWS_REGION=us-east-1

secretGenerator:
  - name: tallyline
    literals:
      - REDIS_URL=redis://redis:6379
      - API_KEYS=dev:for-development-only
      - AWS_ACCESS_KEY_ID=tallyline
      - AWS_SECRET_ACCESS_KEY=for-development-only

patches:
  - target: { kind: Ingress }
    patch: |
      - { op: add, path: /spec/rules/0/host, value: tallyline.localhost }
  - target: { kind: Deployment, name: processor }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 500m }
  - target: { kind: HorizontalPodAutoscaler }
    patch: |
      - { op: replace, path: /spec/maxReplicas, value: 3 }
  - target: { kind: StatefulSet }
    path: stateful.patch.yaml
