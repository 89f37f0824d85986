// The first script of the page, inline and in syntax that any browser reads. It starts the worker before the
// interface has loaded, or says why this browser cannot. The build fills in the two addresses.
addEventListener('hashchange', function () {
  location.reload()
})
;(function (workerAddress, windowAddress) {
  function explain(id) {
    function show() {
      document.getElementById('app-link').href += location.hash.slice(1)
      document.getElementById(id).hidden = document.getElementById('way-on').hidden = false
    }
    if (document.readyState === 'loading') addEventListener('DOMContentLoaded', show)
    else show()
  }

  if (window.top !== window || window.isSecureContext === false) return explain('insecure')
  // The newest things that the page uses. Whatever has them has modules in workers and :has() as well.
  if (!window.Promise || !Promise.withResolvers || !window.URL.canParse || !window.Worker)
    return explain('unable')

  var channel = new MessageChannel()
  var worker = new Worker(workerAddress, { type: 'module' })
  worker.postMessage({ fragment: location.hash.slice(1), port: channel.port2 }, [channel.port2])
  window.tacitWorker = channel.port1

  var script = document.createElement('script')
  script.type = 'module'
  script.src = windowAddress
  script.onerror = worker.onerror = function () {
    if (document.getElementById('before') || document.readyState === 'loading') explain('unloaded')
  }
  document.head.appendChild(script)
})('WORKER', 'WINDOW')
