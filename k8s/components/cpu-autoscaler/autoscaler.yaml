# For clusters without KEDA. It cannot see the queue, so it grows in steps, and not at all while the store is the limit.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: processor
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: processor }
  minReplicas: 1
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 50 }
