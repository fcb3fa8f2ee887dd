FROM python:3.11-slim

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home --uid 10001 riskcore

USER riskcore
WORKDIR /home/riskcore
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
  CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=4)"]
# Naming the browser's address stops Streamlit from asking an outside service for the public one.
CMD ["riskcore", "--address", "0.0.0.0", "--server.headless=true", "--browser.serverAddress=localhost"]
