apiVersion: apps/v1
kind: Deployment
metadata:
  name: status
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: status }
  template:
    metadata:
      labels: { app.kubernetes.io/component: status }
    spec:
      containers:
        - name: tallyline
          args: [status]
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: status }
---
apiVersion: v1
kind: Service
metadata:
  name: status
spec:
  selector: { app.kubernetes.io/component: status }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: status
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: status }
