global:
  # Grafana's data source has the same figure as its timeInterval.
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard find the benches by this name, and tell them apart by `instance`.
  - job_name: treadle
    static_configs:
      - targets: ['127.0.0.1:9714']
      # Another bench, shown by a name instead of its address:
      # - targets: ['pi.local:9714']
      #   labels: { instance: workshop }
