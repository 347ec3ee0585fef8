apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: processor
spec:
  scaleTargetRef: { name: processor }
  # Never zero: processors also send webhooks, restore jobs and sweep the store.
  minReplicaCount: 1
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: { stabilizationWindowSeconds: 300 }
  triggers:
    # KEDA's Redis scaler reads the length of one list, which misses prioritised and running jobs and other lanes.
    # Every status replica reports the whole backlog, hence `max` before `sum`.
    - type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus-operated.monitoring.svc:9090
        query: >-
          sum(max by (queue, state)
          (tallyline_backlog{namespace="tallyline", queue!="webhooks", state=~"waiting|active"}))
        # Jobs and shards for each processor: one running and one waiting on each of its two threads.
        threshold: '4'
        # No data means that the backlog is unknown, not that it is empty: the number of processors then holds.
        ignoreNullValues: 'false'
