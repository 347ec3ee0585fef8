# Nothing reaches a service but from a namespace labelled for it. Egress stays open: Redis, the store, URL imports
# and webhooks are at addresses that only the operator knows.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-monitoring
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: tallyline }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { tallyline/monitoring: 'true' }
      ports: [{ port: http }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-clients
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: tallyline }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [ingest, status] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { tallyline/client: 'true' }
      ports: [{ port: http }]
