apiVersion: 1

datasources:
  - name: Treadle
    uid: treadle
    type: prometheus
    access: proxy
    url: http://127.0.0.1:9090
    jsonData:
      # Prometheus's scrape_interval. Grafana works out its steps and rate windows from this.
      timeInterval: 5s
