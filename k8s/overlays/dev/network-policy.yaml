# Redis has no password here, and the store's other ports ask for none.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: from-tallyline
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [redis, store] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: tallyline }
      ports: [{ port: 6379 }, { port: 8333 }]
