# docs/operations.md says what to do for each alert. Every status replica reports the whole backlog, hence `max`.
groups:
  - name: tallyline
    rules:
      # A replica that is gone has no `up` series at all, so a missing service is found by its name.
      - alert: TallylineServiceDown
        expr: |
          absent(up{job="tallyline", service="ingest"})
            or absent(up{job="tallyline", service="processor"})
            or absent(up{job="tallyline", service="status"})
            or max by (namespace, job, service) (up{job="tallyline"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No replica of {{ $labels.service }} answers.

      - alert: TallylineDependencyDown
        expr: min by (namespace, dependency) (tallyline_dependency_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A service cannot reach its {{ $labels.dependency }}.

      - alert: TallylineServerErrors
        expr: |
          sum by (namespace, service) (rate(tallyline_http_requests_total{status=~"5..", status!="503"}[5m]))
            / sum by (namespace, service) (rate(tallyline_http_requests_total[5m])) > 0.01
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests to {{ $labels.service }} end in a server error."

      - alert: TallylineRefusingUploads
        expr: |
          sum by (namespace) (rate(tallyline_http_requests_total{service="ingest", method="POST", status="503"}[5m]))
            / sum by (namespace) (rate(tallyline_http_requests_total{service="ingest", method="POST"}[5m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of uploads are told to try again later."

      - alert: TallylineJobsWaiting
        expr: max by (namespace, queue) (tallyline_oldest_waiting_seconds{queue!="webhooks"}) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A job has waited {{ $value | humanizeDuration }} in the {{ $labels.queue }} queue.

      # A file that cannot be read is its sender's concern; only INTERNAL is the operator's.
      - alert: TallylineJobsFailing
        expr: sum by (namespace) (increase(tallyline_jobs_total{outcome="failed", code="INTERNAL"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Jobs have failed through no fault of their files.

      - alert: TallylineWebhooksWaiting
        expr: max by (namespace) (tallyline_oldest_waiting_seconds{queue="webhooks"}) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A webhook has waited {{ $value | humanizeDuration }} to be sent.

      - alert: TallylineRestarting
        expr: changes(process_start_time_seconds{job="tallyline"}[30m]) > 2
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} keeps restarting."
