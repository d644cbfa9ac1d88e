apiVersion: apps/v1
kind: Deployment
metadata:
  name: riata
  labels: &labels
    app.kubernetes.io/name: riata
spec:
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # or the Service would set RIATA_PORT to a URL
      terminationGracePeriodSeconds: 30 # the drain, and time to put running jobs back
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch # so that the store's files stay private
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: riata
          image: riata:latest
          imagePullPolicy: IfNotPresent
          ports:
            - name: http
              containerPort: 8080
          envFrom:
            - configMapRef:
                name: riata
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef:
                  fieldPath: metadata.namespace
            - name: RIATA_ALLOW_HOSTS
              value: riata,riata.$(NAMESPACE),riata.$(NAMESPACE).svc,riata.$(NAMESPACE).svc.cluster.local
          # riata takes its number of workers and its limits on memory from these.
          resources:
            requests: &resources
              cpu: "2"
              memory: 4Gi
            limits: *resources
          # Five minutes for a migration of the store, which comes before the first answer.
          startupProbe:
            httpGet: &alive
              path: /healthz
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: *alive
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tokens
              mountPath: /etc/riata
              readOnly: true
      volumes:
        - name: tokens
          secret:
            secretName: riata-tokens
            defaultMode: 0440
