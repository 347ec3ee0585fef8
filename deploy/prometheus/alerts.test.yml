# promtool test rules deploy/prometheus/alerts.test.yml
# Each case pairs series that must fire the alert with series that must not.
rule_files: [alerts.yml]

tests:
  - name: a service with no replica left, or none that answers
    interval: 1m
    input_series:
      - { series: 'up{job="tallyline", service="ingest", instance="a"}', values: 1x10 }
      - { series: 'up{job="tallyline", service="ingest", instance="b"}', values: 0x10 }
      - { series: 'up{job="tallyline", service="status", instance="c"}', values: 0x10 }
    alert_rule_test:
      - { alertname: TallylineServiceDown, eval_time: 1m }
      - alertname: TallylineServiceDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, job: tallyline, service: processor }
            exp_annotations: { summary: No replica of processor answers. }
          - exp_labels: { severity: critical, job: tallyline, service: status }
            exp_annotations: { summary: No replica of status answers. }

  - name: a lasting outage, but not a blip
    interval: 1m
    input_series:
      - { series: 'tallyline_dependency_up{dependency="redis", instance="a"}', values: 1 0x9 }
      - { series: 'tallyline_dependency_up{dependency="redis", instance="b"}', values: 1x10 }
      - { series: 'tallyline_dependency_up{dependency="store", instance="a"}', values: 1 1 1 1 0 1x5 }
    alert_rule_test:
      - alertname: TallylineDependencyDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, dependency: redis }
            exp_annotations: { summary: A service cannot reach its redis. }

  - name: server errors and backpressure are told apart
    interval: 1m
    input_series:
      - { series: 'tallyline_http_requests_total{service="status", method="GET", status="200"}', values: 0+95x20 }
      - { series: 'tallyline_http_requests_total{service="status", method="GET", status="500"}', values: 0+5x20 }
      - { series: 'tallyline_http_requests_total{service="ingest", method="POST", status="202"}', values: 0+75x20 }
      - { series: 'tallyline_http_requests_total{service="ingest", method="POST", status="503"}', values: 0+25x20 }
    alert_rule_test:
      - alertname: TallylineServerErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical, service: status }
            exp_annotations: { summary: 5% of requests to status end in a server error. }
      - { alertname: TallylineRefusingUploads, eval_time: 8m }
      - alertname: TallylineRefusingUploads
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 25% of uploads are told to try again later. }

  - name: an old job alerts once, however many replicas report it
    interval: 1m
    input_series:
      - { series: 'tallyline_oldest_waiting_seconds{queue="large", instance="a"}', values: 0+60x20 }
      - { series: 'tallyline_oldest_waiting_seconds{queue="large", instance="b"}', values: 0+60x20 }
      - { series: 'tallyline_oldest_waiting_seconds{queue="small", instance="a"}', values: 30x20 }
      - { series: 'tallyline_oldest_waiting_seconds{queue="webhooks", instance="a"}', values: 900x20 }
    alert_rule_test:
      - { alertname: TallylineJobsWaiting, eval_time: 12m }
      - alertname: TallylineJobsWaiting
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, queue: large }
            exp_annotations: { summary: A job has waited 20m 0s in the large queue. }
      - { alertname: TallylineWebhooksWaiting, eval_time: 4m }
      - alertname: TallylineWebhooksWaiting
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: A webhook has waited 15m 0s to be sent. }

  - name: one internal failure, but not any number of bad files
    interval: 1m
    input_series:
      - { series: 'tallyline_jobs_total{outcome="failed", code="NO_VALID_ROWS"}', values: 0+50x40 }
      - { series: 'tallyline_jobs_total{outcome="failed", code="INTERNAL"}', values: 0x10 1x30 }
    alert_rule_test:
      - { alertname: TallylineJobsFailing, eval_time: 10m }
      - alertname: TallylineJobsFailing
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Jobs have failed through no fault of their files. }
      - { alertname: TallylineJobsFailing, eval_time: 30m }

  - name: repeated restarts, but not a single one
    interval: 1m
    input_series:
      - { series: 'process_start_time_seconds{job="tallyline", service="processor", instance="a"}', values: 1 2 3 4 }
      - { series: 'process_start_time_seconds{job="tallyline", service="processor", instance="b"}', values: 1 1 2 2 }
    alert_rule_test:
      - alertname: TallylineRestarting
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: warning, job: tallyline, service: processor, instance: a }
            exp_annotations: { summary: processor at a keeps restarting. }
