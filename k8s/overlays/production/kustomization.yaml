# Replace every example value. The Secret named `tallyline` is yours to create: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: tallyline

resources:
  - namespace.yaml
  - ../../base

components:
  - ../../components/keda # or ../../components/cpu-autoscaler
  - ../../components/pod-monitor

images:
  - name: tallyline
    newName: registry.example.com/tallyline
    newTag: 0.1.0

configMapGenerator:
  - name: tallyline
    behavior: merge
    literals:
      - PUBLIC_URL=https://tallyline.example.com
      - S3_BUCKET=example-bucket
      - S3_PREFIX=tallyline/
      - AWS_REGION=us-east-1

patches:
  - target: { kind: Ingress }
    patch: |
      - { op: add, path: /spec/rules/0/host, value: tallyline.example.com }
      - { op: add, path: /spec/tls, value: [{ hosts: [tallyline.example.com], secretName: tallyline-tls }] }
  - target: { kind: ServiceAccount }
    patch: |
      - op: add
        path: /metadata/annotations
        value: { eks.amazonaws.com/role-arn: 'arn:aws:iam::111122223333:role/tallyline' }
