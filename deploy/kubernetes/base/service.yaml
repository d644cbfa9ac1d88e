apiVersion: v1
kind: Service
metadata:
  name: riata
  labels: &labels
    app.kubernetes.io/name: riata
spec:
  selector: *labels
  ports:
    - name: http
      port: 8080
      targetPort: http
