# For Compose. The rules and the dashboard expect job="tallyline" and a `service` label on every target.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: tallyline
    dns_sd_configs:
      - names: [ingest, processor, status]
        type: A
        port: 4000
        refresh_interval: 15s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
