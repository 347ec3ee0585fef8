apiVersion: apps/v1
kind: Deployment
metadata:
  name: processor
spec:
  # No replica count: it belongs to the autoscaler, and applying one would reset it.
  selector:
    matchLabels: { app.kubernetes.io/component: processor }
  template:
    metadata:
      labels: { app.kubernetes.io/component: processor }
    spec:
      containers:
        - name: tallyline
          args: [processor]
          resources:
            # The CPU limit sets the number of threads.
            requests: { cpu: '2', memory: 1Gi }
            limits: { cpu: '2', memory: 3Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: processor
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: processor }
