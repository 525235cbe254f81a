Pizca la pantalla con dos dedos a zum.
Control la caja cuándo la tarea está hecha.
Marcas de mención del uso para buscar una frase exacta.
 Mantienes el pagó características hasta el fin del ciclo de enunciar.
Vuestra carta estuvo declinada.
Esta lima está cerrada por otro usuario.
Un tono de seguridad es más seguro que un mensaje de texto.
Búsqueda vuestras notas
Partido la ventana para ver dos lado de notas por lado.
La vista de verja asoma un thumbnail de cada nota.
Si crees que que vuestra cuenta estuvo robada, cambio la contraseña inmediatamente.
Pone la cita y tiempo automáticamente.
Las carpetas vacías son synced demasiado.
Buscar la lima en la web antes de que  restauras una copia de seguridad.
Confió en los aparatos no piden un código para treinta días.
Comparar todos los  planes en https://example.org/pricing.
Por qué es sync tan lento?
Los controles de aplicación para cambios cada pocos segundos.
{El nombre} compartió una carpeta contigo.
Archivo las libretas que te ya no uso.
Las facturas están enviadas al contacto de enunciar.
Introducir un número entre 1 y 365.
Movimiento el slider para ajustar la medida de texto.
Firmando fuera saca la copia local de vuestras notas.
Apoyo de contacto si ya no tienes acceso a vuestro email.
Varias personas pueden editar una nota al mismo tiempo.
Las limas pequeñas están enviadas primero.
%d Las notas estuvieron importadas exitosamente.
 Has %d mensajes nuevos.
Los recordatorios pueden repetir todos los días, semana o mes.
La contraseña es incorrect.
El default la libreta no puede ser eliminada.
Descarga vuestro dato antes de que  cierras la cuenta.
Limas que otros comparten con  apareces en una sección separada.
Cuándo vuestro almacenamiento es limas llenas , nuevas  no es cargado.
 Tienes {tareas} de cuenta para hoy.
No enviamos un email si ya has visto la notificación.
La letra está reconocida si  es bastante claro.
La aplicación puede seguir el tema de vuestro sistema.
 Recogemos estadística de uso anónimo para mejorar la aplicación.
La cuenta de palabra está mostrada en la barra de estado.
El dueño recibirá una notificación con vuestra petición.
Thumbnails Está generado poco después del cargar.
Vuestro número de teléfono está utilizado sólo para recuperación de cuenta.
Escoger un lenguaje de programación para destacar la sintaxis.
Eliminado nota estancia en la basura para 30 días.
Elementos en la basura espacio de almacenamiento de uso quieto.
 Te podemos pedir para probar que  posees la cuenta.
Una actualización es disponible.
Requiere verificacióndedos pasos para todos los  miembros
Después de que  restauras una libreta de la basura,  lo tienes que compartir otra vez.
Los títulos de encriptó las notas son también protegió.
Seguir los pasos abajo en orden.
Visión general de características de accesibilidad
Es allí un límite al número de libretas?
Mientras una lima está cerrada, otras personas lo pueden abrir pero no puede salvar sus cambios.
Cuándo  cambias vuestra contraseña, todas otras sesiones están cerradas.
Cuándo  fusionas notas, los originales están enviados a la basura.
 Puedes añadir un mensaje personal a la invitación.
Explorar la galería para encontrar un plugin.
Tacto y aguantar una nota para ver más opciones.
Esta guía explica cómo para poner arriba de la aplicación en un segundo aparato.
Prueba la regla encima unas cuantas notas antes de que  lo activas.
Derecho-clic una palabra para añadirlo a vuestro diccionario.
La tasa de impuesto depende en vuestro país.
Cuándo unas hojas de empleado, traslado sus limas a otro miembro.
Vuestra contraseña estuvo cambiada exitosamente.
La medida de una carpeta está calculada cuándo tú abre sus haciendas.
Sacar la marca de la caja y salvar vuestros cambios.
Bloque un usuario para parar que recibe sus invitaciones.
Uso de procesador alto es normal durante el primer sync.
Eliminando una lima encima un aparato lo elimina en todas partes.
Puedes todavía leído y descargar vuestras limas de existir.
{El nombre} ha unido el workspace.
 Puedes cambiar el orden del queue por arrastrar los elementos.
La ruta en los espectáculos superiores donde  eres.
El clic Deshace si  eliminaste la nota por equivocación.
Este aparato no es compatible con la versión más tardía.
Grifo <b>Instalar</b> y espera para la descarga para acabar.
Un firewall puede ser bloquear la conexión.
 Aceptamos la mayoría de crédito y cartas de débito.
Seleccionar el primer día de la semana.
Vuestra cuenta está cerrada después de que cinco falló intentos.
Esperando a una conexión
Bienvenido al centro de ayuda.
El recibo asoma la cita y la cantidad total.
Reseña vuestra actividad de cuenta asiduamente.
Retomar vuestro ordenador y abrir la aplicación otra vez.
Los cambios a una póliza pueden tomar una hora para aplicar.
Escoger un sonido diferente para recordatorios.
Asomando %d de %d resultados
Si tú disconnect el paseo, sync parones.
Las limas están borradas los tiempos próximos  el aparato conecta.
Pólizas de retención definen cuánto tiempo eliminó las limas están mantenidas.
Retomar la aplicación para acabar la actualización.
Asignar una tarea a un miembro de vuestro equipo.
La ruta es demasiado mucho tiempo.
Para añadir una fila, clic el borde inferior de la mesa.
Tipo unas cuantas letras de la orden para encontrarlo.
Vuestras notas son privadas a no ser que  decides compartirles.
Las obras de aplicación web en cualquier navegador moderno.
El índice de búsqueda está siendo actualizó.
La visita a escasa te asomas las características principales.
Escoge PDF si  quieres preservar el diseño.
La aplicación puede leer vuestras notas aloud.
Cómo   elimino mi cuenta?
<b>Aviso:</b> todos los cambios  locales serán perdidos.
Turno vuestro teléfono de lado para ver la mesa entera.
Añadir un atajo a la pantalla de casa para acceso más rápido.
Un candado pequeño parece en carpetas que te no puede modificar.
 Puedes preestreno la mayoría de documentos sin descargarles.
Siempre comprobar la alocución de la página antes de que  introduces vuestra contraseña.
Abierto la nota y clic el botón de Acción.
 Estás utilizando 85% de vuestro almacenamiento.
Las imágenes están salvadas en una carpeta luego a la nota.
Si vuestra empresa cambia su ámbito, un administrador puede actualizar todas las alocuciones en un paso solo.
 Puedes reabrir un tabulador que te cerrado por accidente.
Syncing %d Limas...
No utiliza dos sync servicios en la misma carpeta.
La aplicación no sigue enlaces simbólicos.
Sync No es un sustituto para una copia de seguridad.
Mantener vuestras entradas y reservas en una libreta off-line.
Espera unos cuantos minutos antes de que  pruebas otra vez.
 Puedes cambiar los permisos en cualquier tiempo.
Selecciona <b>Duplicado</b> para hacer una copia de la nota.
Para cambiar la moneda, contacto nuestro equipo de ventas.
No cierra este tabulador mientras el cargar es en progreso.
Una vez el traslado está aceptado, el dueño nuevo puede sacar tú de la carpeta.
Puede  utilizo dos cuentas en el mismo teléfono?
Editando una plantilla no afecta existiendo notas.
Modo de presentación gira cada sección a un deslizamiento.
Si una carpeta está compartida con un grupo, personas quiénes unen el grupo más tarde también será capaz de abrirlo.
Traslados de banco son disponibles sólo para planes anuales.
Huella el tono de recuperación y mantener él en casa.
Adelantó los usuarios pueden buscar con expresiones regulares.
A no ser que  escoges otra ubicación, la aplicación crea su carpeta dentro de vuestro directorio de casa.
Notas de texto utilizan dato muy pequeño, pero los vídeos pueden utilizar mucho.
Cambiando la prórroga puede hacer la lima unusable.
Complejo formatting puede ser perdido durante la importación.
La aplicación recuerda donde  paraste leer.
Contacto vuestro banco o probar otra carta.
Vuestras notas sync automáticamente a través de todos vuestros aparatos.
Vuestro cuadro de perfil es visible a las personas  obras con.
La carta de memoria estuvo sacada mientras las limas eran copió.
El cargar de {filename} ha fallado.
Clic <b>Sync ahora</b> para enviar vuestros cambios inmediatamente.
Algunos de mis limas faltan.
El plugin estuvo inutilizado porque  paró responder.
Prensa la barra espacial a preestreno la lima seleccionada.
 Te notificaremos varios tiempo antes de que aquello pasa.
Control que  estás firmado en a la derecha cuenta.
Reseña el resumen y Llegada de clic.
Nos digo cómo  podemos mejorar esta página.
Planes y enunciando
Cómo   muevo la aplicación a un ordenador nuevo?
Un bloqueador de anuncio puede impedir el editor de cargar.
 Puedes mudo una libreta que es demasiado activo.
Tipo dos grupo para enlazar a otra nota.
Las exportaciones grandes están divididas a varias limas.
Las mesas anchas caben mejores en orientación de paisaje.
Reemplaza todo cambia cada partido en la nota actual.
 Recibes una confirmación cuándo las limas están descargadas.
La búsqueda ignora acentos y mayúsculas.
Moviendo una nota fuera de una libreta compartida lo hace privada otra vez.
La prórroga saca anuncios y cartas de la prenda.
La conexión ha sido restaurada.
Control si el modo silencioso está girado encima.
La cita de fin tiene que ser más tarde que la cita de inicio.
Los editores pueden añadir, cambio y eliminar limas.
Turno de animaciones si el movimiento te molestas.
 Fijamos un bug que causó el cursor para saltar.
El enlace de descarga es válido para 7 días.
Adelantó los encuadres están pretendidos para experimentó usuarios.
Dirigir vuestras notificaciones
 Puedes editar sólo vuestros comentarios propios.
Cuándo  eres off-line, portadas de búsqueda sólo descargaron notas.
 Puedes ver cuánto tiempo un enlace ha sido abierto.
Algo fue mal.
Un grande restaura puede tomar un rato.
Una petición de lima deja otras personas cargan limas a vuestra carpeta.
Para encontrar una nota que te escribió último verano, filtro por cita de creación.
Dejado nos saber si  encuentras una barrera de accesibilidad.
Turno encima el cámara carga para salvar vuestras fotos automáticamente.
La interfaz es disponible en 24 lenguas.
Los administradores pueden añadir y sacar miembros.
 Anunciamos cambios de precio al menos un mes por adelantado.
Ningún problema estuvo detectado.
Cuánto dato  el uso de aplicación móvil?
Decidir qué pantalla  ves cuándo la aplicación abre.
La historia es más larga encima pagó planes.
Gracias Para vuestra compra.
Control abajo el tono de Turno para seleccionar varias limas.
Aclarando el cache soluciona la mayoría de problemas de exposición.
Cada sistema operativo calcula medidas en una manera ligeramente diferente.
El informe mensual summarizes la actividad de vuestro equipo.
Mark una libreta como disponible off-line antes de que  viajas.
 Puedes invitar hasta 50 personas por día.
Pone horas tranquilas para evitar alertas por la noche.
Adosar un screenshot si  puedes.
Exportación una nota sola o una libreta entera
El resumen semanal llega cada mañana de lunes.
El mantenimiento planificado empezará en 02:00 UTC.
 Puedes personalizar casi todos los  atajos.
 Puedes escribir comentarios en un PDF sin dejar la aplicación.
A reinstall la aplicación, descarga una copia nueva de nuestro sitio web.
Demasiadas peticiones estuvieron enviadas tiempos a escasos .
Sólo el dueño permanentemente puede eliminar una lima compartida.
Signo en con la cuenta que te uso en obra.
Dar cada aparato un nombre de modo que  lo puedes identificar fácilmente.
Tipo una palabra en la caja de búsqueda en la copa de la ventana.
Añadir vuestro número de impuesto de modo que  aparece en la factura.
 Puedes utilizar la aplicación entera sin un ratón.
También puedes pedir una cuestión en el foro comunitario.
Añadir una imagen de portada para hacer la libreta más fácil de encontrar.
{La aplicación} quiere acceder vuestras notas.
Récord una nota de audio
 Puedes cargar una carpeta entera con su subfolders.
Dejar el espacio de campo para utilizar el default valor.
Apoyo de chat es disponible de lunes a viernes.
Los precios no incluyen impuestos.
Grifo el micrófono para empezar registro.
Un error inesperado ocurrido mientras salvando la nota.
Dónde es mi dato almacenó?
Los clientes con un plan empresarial cogen apoyo de prioridad.
 Puedes firmar un documento con vuestro dedo.
Después de que aquello, vuestros regresos de cuenta al plan libre.
El tono de Tabulador aumenta el indent de un elemento de lista.
Importación y exportación
Récord la conferencia mientras  tomas notas.
Incluso si  eliminas la aplicación, vuestra suscripción queda activa hasta que  lo anulas.
Aceptar la invitación para añadir la carpeta a vuestra cuenta.
Una empresa independiente audita nuestros sistemas cada año.
Sobre %d los minutos que quedan
La expresión regular no es válida.
Pone un recordatorio
Organizar vuestras notas
Una lista de compra compartida está actualizada apenas alguien comprueba un elemento.
Qué pasa si dos personas editan la misma lima?
Eres ahora off-line.
Restaurado archiva regreso a su carpeta original.
Los títulos claros hacen vuestras notas más fáciles de encontrar.
A unsubscribe, uso el enlace en el fondo del email.
Puede  paro mi suscripción?
Libre arriba de espacial por sacar limas que te raramente abiertos.
Rebautizar la lima y probar otra vez.
Turno fuera aceleración de hardware si la pantalla flickers.
Incluir el modelo de vuestro aparato y la versión de la aplicación.
El visor duplicado compara el contenido de vuestras limas.
Mark todo tan leído
Eliminando vuestra cuenta es permanente y no puede ser deshecho.
  Quieres discard este borrador?
Las limas más grandes que 10 GB tiene que ser cargado del desktop aplicación.
Screenshots Está inutilizado mientras la bóveda es abierta.
Escoger cuántas copias de seguridad para mantener.
Cercano el documento de modo que la aplicación lo puede leer.
Asignar un color a cada libreta para decirles aparte.
Control el cámara firme.
Abierto una nota en una ventana separada
Puedes pagar mensual o anual.
Invitar un amigo y tú  ambos cogen almacenamiento extra .
Si el problema persiste, contacto nuestro equipo de apoyo.
La aplicación no empieza.
Intimidad y seguridad
Después de la instalación, un icono nuevo parece en el taskbar.
 Puedes cambiar vuestro username sólo una vez un año.
No asoma este mensaje otra vez.
Algunos sitios web no dejan su contenido para ser copiado.
 Tienes unsaved cambios.
Otros programas pueden ser utilizar los mismos iconos .
 Puedes poner una cuota de almacenamiento para cada usuario.
Si  fuiste,  puedes ignorar este mensaje.
Esto es un asunto sabido  que será fijado en la actualización próxima.
Sacando una foto de un álbum no lo elimina.
La plantilla ha sido añadida a vuestra biblioteca.
Cambiando la lengua no traduce vuestras notas.
Cerradura una nota para impedir cambios accidentales.
El código de seguridad es en el atrás de vuestra carta.
Aprende más sobre <un href="https://example.org/security">cómo  protegemos vuestras limas</un>.
Personalizar el aspecto
Gota vuestras limas aquí
A pesar de que la aplicación obra off-line,  necesitas conectar al menos una vez al mes para validar vuestra suscripción.
Para mover vuestras notas a otra cuenta, les exporta e importarles otra vez.
Las limas on-line no toman arriba de espaciales en vuestro ordenador.
Vuestras notas se quedan igual cuándo  cambias vuestra dirección de correo electrónico.
Un asterisco reemplaza cualquier grupo de letras.
Recuerda para actualizar vuestra carta antes de la cita de renovación.
 Puedes agrupar libretas por proyecto o por cliente.
La barra de almacenamiento asoma cuánto espacial te ha dejado.
 Puedes también atrás arriba de vuestro desktop y vuestros documentos.
Plugins Añade características nuevas al editor.
Pasa unos cuantos minutos cada limpieza de semana arriba de vuestra bandeja de entrada.
Resolvió los comentarios están escondidos pero no eliminados.
No podríamos detectar cualquier texto en esta imagen.
Clic el enlace en el email a reinicialización vuestra contraseña.
Vuestros cambios han sido salvados.
El código no es válido o ha expirado.
Puede  deshago una importación?
Este encuadre está dirigido por vuestra organización.
Los inicios de aplicación automáticamente cuándo la instalación es completa.
Insertar una mesa
Los desarrolladores pueden utilizar el API para crear y leer notas.
Los enlaces continúan obrar si  rebautizas la nota.
Control que la alocución está deletreada correctamente.
%s Respondió a vuestro comentario.
Por qué hace la medida de carpeta difiere entre mi ordenador y la web?
Publicar una nota como página web
Leído nuestra política de privacidad en https://example.org/privacy.
Limas de texto tienen que ser codificadas en UTF-8.
La conexión con vuestro calendario ha expirado.
Turno encima verificacióndedos pasos para proteger vuestra cuenta.
 Puedes girar cualquier lista a una lista de control.
Informe contenido abusivo en https://example.org/abuse.
Archived Las notas están escondidas de la lista principal.
 Es mejor de utilizar unas cuantas etiquetas coherentemente que para crear centenares.
Todos los  botones tienen sello para lectores de pantalla.
 Notificamos vuestro servidor siempre que unos cambios de lima.
 Puedes girar de actualizaciones automáticas en los encuadres.
Uninstalling La aplicación no elimina vuestras notas del servidor.
Esta cuenta ha sido suspendida.
No puedes mover una carpeta a él.
Cada necesidades de equipo al menos un administrador.
Introducir vuestro código de descuento antes de que  confirmas el orden.
El alumnado puede verificar su estado con una dirección de correo electrónico universitaria.
Las reglas aplican a todo subfolders.
Cerca sobre el icono para ver los detalles.
Vuestro navegador es fuera de cita.
Selecciona muchos nota a etiqueta les todo inmediatamente.
Clic el abajo flecha para saltar al partido próximo.
 Puedes descargar facturas pasadas como limas de PDF.
El dato eliminado desaparece de nuestras copias de seguridad dentro dos meses.
Porque el servidor no puede leer encriptó notas,  les puedes buscar sólo por tu cuenta aparatos.
Pedir el dueño para enviarte un enlace nuevo.
Teclados externos también obra con pastillas.
El portapapeles es vacío.
{Elementos} de cuenta estuvieron movidos a la basura.
Las dos contraseñas no emparejan.
Dejar la aplicación para correr en el fondo.
El setup ayudas de brujo  escoges una ubicación para vuestras limas.
Cómo para reconocer un email de falsificación
Selectivo sync ayudas  salvas espacial en vuestro paseo duro.
Uso el toolbar para aplicar intrépido o italic.
La nota diaria abre con la cita actual.
El texto añadido está asomado en verde y el texto eliminado en rojo.
Todos los  campos están requeridos.
Los clientes empresariales pueden escoger la región de su centro de dato.
Escondrijo el contenido de notificaciones en la pantalla de cerradura.
Error %d: la petición cronometró fuera.
Escribir el orden del día en una nota compartida de modo que todo el mundo puede añadir temas.
La prueba libre dura catorce días.
 Puedes añadir una segunda dirección de correo electrónico a vuestro perfil.
No leemos vuestros contactos a no ser que  lo dejas.
Salvar una búsqueda para utilizarlo otra vez más tarde.
No perderás cualesquier notas cuándo  aclaras el cache.
Turno en esta opción para sacar la ubicación de compartió fotos.
Informes de accidente no contienen el texto de vuestras notas.
Repite estos da un paso encima cada cual de vuestros aparatos.
El plan anual es más barato que doce pagos mensuales.
El eraser saca un trazo entero a la vez.
Las fórmulas matemáticas están mostradas cuándo tú deja la línea.
 Puedes aceptar o rehusar cada sugerencia por separado.
Añadir una regla para ignorar limas con una prórroga segura.
Vuestro número de caso es {id}.
Sorteo con vuestro dedo o con un stylus.
Expiró los traslados están sacados de la lista después de una semana.
Sync Está parado porque la batería es abajo.
 Puedes mantener laborable mientras las limas están cargadas.
Inicio la aplicación en modo seguro para inutilizar todo plugins.
Interrumpió las descargas continúan de donde  pararon.
Vuestro ordenador  no sync mientras  es dormido.
Las notas son synced antes de sus anexos.
 Puedes instalar la aplicación encima como muchos aparatos como  quieres.
 Puedes planificar sync para la noche.
Los filtros ayudan  angostas abajo los resultados.
La página de Seguridad lista todos los aparatos conectaron a vuestra cuenta.
Esta característica no es incluida en vuestro plan.
Pedir vuestro administrador de red para abrir portuario 443.
Este cupón ya ha sido utilizado.
Clic el botón de plus y el inicio que escribe.
Copia el código a embed la nota en vuestro sitio web.
Las versiones anteriores no cuentan hacia vuestro límite de almacenamiento.
Es allí un atajo para insertar la cita?
 Puedes esconder vuestro estado on-line de otros miembros.
Algunos atajos dependen en vuestro diseño de teclado.
Una libreta nombró "%s" ya existe.
Salvar una copia para mantener vuestros cambios.
Las cosechas de aplicación y alisa la imagen para ti.
Los nombres de las cartas pueden variar según vuestro aparato.
Limpio la lente si vuestro cariz de escáners blurry.
Esta característica está siendo liberada gradualmente, así que no lo puedes ver todavía.
Spreadsheets Está añadido como anexos.
Alguien firmado en a vuestra cuenta de un aparato nuevo.
Proteger el enlace con una contraseña si el contenido es sensible.
No tienes permiso para abrir esta lima.
Las carpetas están descargadas como comprimió limas.
Vuestro escáner puede enviar documentos directamente a una carpeta.
El sync la carpeta no podría ser encontrada.
Cargando vuestras notas...
Dirigir vuestras preferencias de galleta
El plan libre incluye 5 GB de almacenamiento.
{El nombre} está editando esta nota.
No es posible de fusionar dos cuentas.
 Puedes limitar la búsqueda a la libreta actual.
La carpeta estuvo rebautizada por otro miembro.
Crea grupos para compartir carpetas con un departamento entero.
Puesto un minus signo antes de una palabra para excluirlo.
Pone un ALFILER para cerrar la aplicación cuándo no estás utilizándolo.
Instalar el desktop aplicación
Vuestra cuenta tiene un unpaid factura.
Si  pierdes vuestro teléfono, uso un código de recuperación para firmar en.
Signo solo-encima deja los empleados utilizan su empresa credentials.
Antes de que  empiezas, cerrar todos otros programas.
Las copias de seguridad incluyen notas, etiquetas y anexos.
Último synced encima {cita}
Emparejando las palabras están destacadas en amarillos.
Las invitaciones pendientes expiran después de que dos semanas.
 Puedes impedir miembros de compartir limas fuera de la empresa.
Screenshots Está salvado en vuestra bandeja de entrada.
La versión de pastilla tiene las mismas características como la versión de teléfono.
Sacudida vuestro teléfono para deshacer la última acción.
Cartas de regalo no expiran.
Descarga el instalador de https://example.org/download y abrirlo.
Esta dirección de correo electrónico es ya en uso.
Nuestros cursos on-line libres último aproximadamente cuarenta minutos.
Los aparatos en la misma red local pueden intercambiar limas directamente.
Visita https://status.example.org para ver si  hay un outage.
Puede  comparto una cuenta con mi familia?
Los símbolos extraños normalmente indican un incorrectos codificando.
Cómo  yo rotate una foto?
Este atajo es ya asignado a "%s".
Los huéspedes tienen acceso sólo a las carpetas que  escoges.
Esta nota contiene %d palabras.
Tipo una cuchillada para abrir el insertar carta.
Si  olvidas vuestro passphrase, no podemos recuperar vuestro encriptó notas.
Las carreras de versión portátiles sin derechos de administrador.
Reload La página para ver los cambios más tardíos.
El sync los iconos no son visibles en la gerente de lima.
La aplicación crea una copia de seguridad local una vez al día.
La primera línea de la nota acaece su título.
 Puedes retirar vuestro consentimiento siempre que  quieres.
Introducir vuestra dirección de correo electrónico y escoger una contraseña.
Si  mantienes un diario, considera almacenar él en una libreta encriptada.
La aplicación sugiere etiquetas que te ha utilizado antes de que.
La herramienta de línea de la orden es útil en servidores sin una pantalla.
Las sugerencias tienen que ser aprobadas por un editor.
Obra y cuentas personales las cuentas tienen almacenamiento separado.
Para parar sync, clic el icono en la barra de carta.
El formato de cita sigue vuestros encuadres regionales.
Para firmar fuera, clic vuestro cuadro de perfil.
Código <corrido>sync --código</de estado> para comprobar el estado actual.
Aceptar el acuerdo de licencia para continuar.
Encriptar vuestro disco para proteger las copias locales.
Escoger qué programa abre cada tipo de lima.
El nombre no puede ser más largo que 100 caracteres.
Para enviar una copia en vez de un enlace, escoger la opción de email.
Algunas características requieren una conexión de internet.
El username puede contener letras, números y guiones.
Uso la carta en la esquina izquierda superior para cambiar workspaces.
La herramienta de diagnóstico prueba vuestra conexión y vuestro disco.
 Puedes limitar el ancho de banda que los usos de aplicación.
Si un portátil está robado,  puedes borrar sus limas remotely.
Abierto la basura y seleccionar los elementos que te quiere recuperar.
 Puedes convertir un registro a texto.
La imagen no podría ser cargada.
Dónde es mis descargas salvaron?
Seguir una nota para ser notificada de cada cambio.
Por default, las limas grandes están cargadas sólo encima Wi-Fi.
Esta nota estuvo eliminada en otro aparato.
Qué sync obras
Las notas duplicadas pueden parecer después de una importación interrumpida.
Eres seguro que  quieres vacío la basura?
Esta nota no ha sido descargada todavía.
Descarga la guía de inicio rápida de https://example.org/guide.pdf.
Grifo los tres puntos luego al nombre de lima.
El uso numeró listas para pasos que tiene que seguir un orden.
Clic una orden y pulsar la combinación clave nueva.
Introducir el código que  enviamos para {telefonear}.
Copia vuestro unsynced notas a un sitio seguro primero.
Compartió las limas cuentan sólo hacia el almacenamiento del dueño.
La descarga estuvo bloqueada para vuestra seguridad.
Añadir una descripción para personas quiénes utilizan lectores de pantalla.
Control vuestra conexión de internet y probar otra vez.
Otro miembro puede haber movido la lima.
El botón se queda gris hasta que  seleccionas una nota.
Una nota pertenece a una libreta, pero  puede tener muchas etiquetas.
Los vídeos están cargados en su calidad original.
Puede mi empresario ve mis libretas personales?
Describir los pasos que ventaja al error.
Abierto el informe para ver qué limas fallaron.
Introducir una dirección de correo electrónico válida.
Un watermark desalenta personas de copiar el documento.
Las cerraduras de aplicación después de que cinco minutos de inactividad.
Mencionar un colega para coger su atención.
No gira de vuestro ordenador durante la reparación.
Cambio la fuente en los encuadres de editor.
Qué versión   quieres mantener?
Cita está mostrado con una barra gris en el izquierdo.
Cómo   paro compartir una libreta?
Escoger la cita y tiempo cuándo  quieres ser notificado.
Actualización vuestro método de pago
Importó las notas reciben una etiqueta especial de modo que  les puedes encontrar.
Las plantillas salvan tiempo cuándo  escribes notas similares.
 Puedes exportar una mesa como CSV lima.
Los registros nosayudan entender qué pasado.
 Puedes volver a la versión estable en cualquier tiempo.
Vuestro antivirus puede bloquear el instalador el primer tiempo.
Este plugin requiere versión 4.2 o más tarde.
 Puedes dictar una nota en vez de escribirlo.
Vuestra suscripción renueva automáticamente al final de cada periodo.
Control los requisitos de sistema
No necesitas una carta de crédito para empezar la prueba.
Modo de contraste alto hace los bordes más visibles.
Rebautizando una etiqueta actualiza todas las notas que lo utiliza.
Historia de versión asoma quién cambió una nota y cuando.
Seleccionar la persona y clic <b>Saca acceso</b>.
Escáner el código con vuestra aplicación de autentificación.
La exportación de HTML incluye una página de índice.
Después de que  confirmas vuestra identidad, regreso a la aplicación.
Cuándo  rebautizas una carpeta compartida, los otros miembros continúan ver el nombre viejo.
Prensa F2 para rebautizar el elemento seleccionado.
La aplicación móvil es disponible en la tienda de aplicación de vuestro teléfono.
Movimiento vuestro dato a un paseo nuevo
Sólo uno exporta puede correr a la vez.
Cerrando la ventana no deja la aplicación.
El acceso a la carpeta estuvo negado.
Esta libreta es vacía.
Arrastrar los botones a rearrange el toolbar.
Un incorrect reloj de sistema puede causar errores de certificado.
Selecciona al menos uno archiva.
Headings La marca mucho tiempo nota más fácil de leer.
Vuestra sesión ha expirado.
Ninguna impresora estuvo encontrada.
Cambiando el passphrase puede tomar algún tiempo en cuentas grandes.
Motores de búsqueda  no índice vuestras páginas públicas por default.
Propiedad de traslado antes de que  dejas el proyecto.
Los administradores no pueden leer las notas privadas de miembros.
Tratar vuestro tokens como contraseñas.
Pasted El texto mantiene su moda original.
Vuestras etiquetas no son visibles a otras personas.
Salvó las búsquedas están actualizadas cuándo vuestro cambio de notas.
Los casos están actualizados en ambas direcciones.
Cuándo  coges un teléfono nuevo , sencillamente signo en y vuestras notas parecerán.
Inicio con una estructura sencilla y expandirlo más tarde.
Restaurar una lima eliminada
Cualquier lima que te puesto en el sync la carpeta está cargada a la nube.
Los lectores pueden ver el contenido pero no lo puede modificar.
Acceso de necesidad de recordatorios de ubicación a vuestra puesto.
Sitio la página en una superficie oscura con luz buena.
Para salvar batería, los anexos de descargas de aplicación móviles sólo cuándo  les abres.
Frecuentemente pidió preguntas
Mantener vuestros códigos de recuperación en un sitio seguro.
Me acuerdo mañana
No almacenamos vuestro número de carta lleno.
 Enviamos un recordatorio una semana antes de la renovación.
Subfolders Hereda los permisos de la carpeta de padre.
Complacer espera un momento.
Sólo el dueño del workspace puede cambiar su nombre.
Verificar la firma del envase antes de que  lo instalas.
El final de carta en {dígitos} expira pronto.
Para más información, ver el narró prendas.
Vuestro banco te puede pedir para aprobar el pago en su aplicación.
Olvidó vuestra contraseña?
Escoger qué emails  quieres recibir de nosotros.
La velocidad depende en vuestra conexión y en la medida de vuestras limas.
Nunca compartir vuestro código de verificación con cualquiera.
El tono de encriptación nunca deja vuestro aparato.
Las limas protegieron con una contraseña no puede ser previewed.
Vuestro huso horario está utilizado para recordatorios y citas.
Cualquier nota puede ser salvada como plantilla.
Puede  recupero una nota que  eliminé último año?
Si el texto mira demasiado pequeño, control la escala de vuestra pantalla.
Carreras de reconocimiento del texto en vuestro aparato.
La panel de información asoma el autor y la medida de la nota.
Los resultados parecen tan  escribes.
Huella una nota
Una lima con este nombre ya existe en el destino.
El texto sencillo es la opción mejor  para almacenamientodeplazo largo.
 Liberamos una versión nueva cada mes.
Si un pago falla,  probaremos otra vez en tres días.
Golpe del borde izquierdo para abrir el sidebar.
El recipient signo de mosto en con la alocución que te invitó.
Por qué fui cobró dos veces?
 Te enviaremos un mensaje para confirmar vuestra dirección.
 Recomendamos que  mantienes una copia de seguridad en otro disco.
Salva páginas web con la prórroga de navegador
Si el cargar estancias en 99% para un tiempo largo, pausa sync y entonces resume lo.
Los sistemas operativos más viejos son ya no apoyados.
No eliminamos vuestras limas cuándo  anulas.
Los descuentos no pueden ser combinados con otras ofertas.
Alfiler notas importantes hasta arriba de la lista.
Encontrar vuestras limas más grandes
Cercano los tabuladores que no estás utilizando.
Si  encuentras una vulnerabilidad, complacer decirnos en privado.
Deja sin salvar
 Puedes editar vuestras notas off-line durante mantenimiento.
 Puedes fusionar celdas, pero  puedes no mesas de nido.
Registros de servidor están eliminados después de que 90 días.
 Cierra automáticamente cuándo  cambias a otra aplicación.
Si no recibes el email, control vuestro spam carpeta.
Las limas provisionales nunca son synced.
No recibo notificaciones en mi teléfono.
Atracción abajo en la lista a refresh lo.
No instala la aplicación en un paseo de red.
El proxy requiere un username y una contraseña.
La versión de beta incluye consta que  somos testaje quieto .
Las cartas asoman el atajo luego a cada orden.
El paseo nuevo tiene que tener bastante sala para todas vuestras limas.
No utiliza la misma contraseña para otros servicios.
 Puedes coger un reembolso lleno dentro treinta días de compra.
 Respondemos a estas peticiones dentro un mes.
Ajustar la velocidad de la voz en los encuadres de audio.
Complacer signo en otra vez para continuar.
Las notas nuevas van a vuestro default libreta.
Todo es actualizado.
Disconnect Las aplicaciones que te ya no confianza.
El token está asomado sólo una vez, así que copia él ahora.
 Puedes utilizar la aplicación sin una cuenta, pero vuestras notas  no sync.
Primero, exportación vuestras notas de la aplicación vieja.
Algunas redes en el extranjero restringen acceso a servicios de nube.
Cómo   anulo mi suscripción?
Notas en la basura no es incluida en los resultados.
 Hay ninguna necesidad de sacar la versión anterior primero.
Las galletas esenciales están necesitadas para mantener vuestra sesión abierta.
El editor ahora abre mucho tiempo nota dos veces tan rápido.
 no hay bastante espacio en este aparato.
Las limas nuevas pueden tomar unos cuantos minutos para parecer en los resultados.
 Puedes poner una cita de expiración para cada enlace.
Unlinking Un ordenador no saca las limas que es ya encima lo.
Qué es nuevo en esta versión?
Vuestro pago próximo de {cantidad} es previsto encima {cita}.
 Puedes revocar este permiso en los encuadres de vuestro teléfono.
Qué es la diferencia entre un miembro y un huésped?
Aumento la línea que espacía para hacer leyendo más cómodo.
Prueba abrir la página en una ventana privada.
Publicó las páginas están actualizadas siempre que  editas la nota.
Si una nota falta de los resultados, reconstruir el índice.
Los enlaces internos están convertidos a rutas relativas.
La invitación no podría ser enviada.
Un atajo a una lima no utiliza espacio extra.
Las notas están salvadas automáticamente como  escribes.
La lima de copia de seguridad sufre menoscabo y no puede ser abierto.
Overdue Las tareas están asomadas en la copa.
El registro ha logrado la periodo máxima.
Escribe a support@example.org y  seremos felices de ayudarte.
Cuándo  eres seguro que todo obra, eliminar la carpeta vieja.
Leído las notas de emisión para aprender qué ha cambiado.
Uno de los cargos puede ser una autorización provisional.
Comunitario plugins no es revisado por nuestro equipo.
Respuesta a un comentario directamente de la notificación.
Uso los tonos de flecha para mover a través de la lista.
El servidor regresó una respuesta nula.
Obra sin una conexión
La panel de lado lista todas las notas que enlace a este un.
La exportación contiene sólo la versión más tardía de cada nota.
Prueba palabra más a escasa o comprobar la ortografía.
Personas  sacas mantener cualesquier copias que  han descargado.
Inutiliza descargas si  quieres personas para ver la lima sólo en el navegador.
<b>Nota:</b>  tienes que ser el dueño  de la carpeta para hacer este.
Para cambiar vuestro nombre, abre el <b>Perfil</b> tabulador.
No podríamos encontrar una cuenta con aquella alocución.
Empezando con vuestra primera libreta
Seleccionar una carpeta de destino y clic <b>Exportación</b>.
 Estamos obrando para solucionar el problema tan pronto como sea posible.
 Puedes mover el sync carpeta a un paseo externo.
Estas instrucciones aplican sólo al desktop aplicación.
Si  utilizas un proxy, introducir su dirección en los encuadres de red.
La vista de calendario asoma todas vuestras citas previstas.
 Puedes unlock la aplicación con vuestro fingerprint.
El corrector ortográfico detecta la lengua automáticamente.
Si  suscribiste a través de una tienda de aplicación,  tienes que anular allí.
Cargar una imagen cuadrada para resultados mejores.
Para ver qué versión  tienes, abre la carta de Ayuda.
Las reglas están ejecutadas en el orden en qué  aparecen.
Versión %s está a punto para instalar.
Selecciona <b>Ayuda</b> y entonces <b>registros de Exportación</b>.
El enlace copió al portapapeles.
Los atajos globales obran incluso cuándo la aplicación está minimizada.
Cada anexo puede ser hasta 200 MB.
Footnotes Está numerado automáticamente.
Escoger la lima que te quiere importación.
Para evitar conflictos, espera para sync para acabar antes de que  cierras vuestro portátil.
Insertar una línea horizontal para separar dos secciones.
Los cuadros en el superiores asomar quién está viendo la nota.
La aplicación cerró inesperadamente.
Los huéspedes no necesitan una cuenta para ver un enlace público.
Los planes empresariales están enunciados por usuario.
Uso el preestreno para comprobar los márgenes antes de que  imprimes.
Marca seguro que  tienes la versión más tardía.
 Has logrado el límite de %d aparatos.
Exportador no es disponible en la aplicación móvil.
Si vuestro plan no es asomado en vuestro teléfono, el grifo Restaura compras.
Vuestra contraseña tiene que contener al menos doce caracteres.
El servicio es temporalmente inutilizable.
Acceso de petición a una carpeta
No asomamos anuncios en la aplicación.
 Leímos cada sugerencia, a pesar de que no podemos contestar todo de ellos.
El registro de auditoría graba cada cambio en permisos.
Salvar la lima a vuestro aparato para abrir él en otra aplicación.
Unsaved Los borradores están recuperados después de un accidente.
Desplaza hacia abajo al <i>Almacenamiento</i> sección.
 Has utilizado {utilizado} de {total}.
La prórroga de navegador tiene que ser instalada por separado.
Seleccionar una versión para ver un preestreno.
Bloques de código mantienen sus espacios y pausas de línea.
Adelante un email a vuestra alocución privada para girar él a una nota.
Envía limas grandes
  Necesito mantener mi ordenador encima para acceder mis limas?
Las notas más pertinentes están asomadas primero.
Petición un código nuevo
Los cambios hicieron off-line está enviado cuándo tú reconnect.
Era esta prenda útil?
Seleccionar el texto que te quiere formato.
El icono de timbre asoma cuántos unread notificaciones  tienes.
Una marca de control verde significa que la lima es actualizada.
La alocución de enunciar tiene que emparejar la alocución de la carta.
Esto es normalmente mucho más rápido que descargando del servidor.
El golpe dejó para eliminar una nota.
Crear una cuenta
Sólo el modificó las partes de una lima están cargadas.
Obrando con limas
 Puedes comprar más licencias del admin consola.
Antes de que  vendes vuestro teléfono, signo fuera y sacar él de la lista de aparatos.
Reloj el vídeo para ver cómo  obra.
Los miembros nuevos cogen acceso a las carpetas de equipo automáticamente.
Clic el encabezamiento de columna para revocar el orden.
Adelante mensajes sospechosos a security@example.org.
Filtro el registro por usuario, cita o tipo de caso.
Tomar una foto del whiteboard antes de los fines de reunión.
Unused Las etiquetas pueden ser sacadas con un clic.
Una gerente de contraseña puede crear una contraseña fuerte para ti.
Sync resumes Cuándo la conexión está restaurada.
Añadir el widget para escribir notas rápidas de la pantalla de casa.
Si las parones de descarga, prueba otra vez con un navegador diferente.
Ayuda de necesidad quieta?
Si  dejas una carpeta compartida,  desaparece de vuestros aparatos.
Crear un álbum para compartir vuestras fotos de vacaciones.
Este tipo de lima No tiene ningún preestreno.
Arrastrar una nota a otra libreta para moverlo.
Si un virus avería vuestras limas,  puedes restaurar la carpeta entera a una cita más temprana.
La lengua nueva está aplicada después de que  retomas la aplicación.
Introducir las direcciones de correo electrónico de las personas  quieres invitar.
Envía actualizaciones al canal de chat de vuestro equipo.
El enlace de confirmación expira después 24 horas.
Comparar las dos copias y eliminar el que te no necesita.
Tipo el nombre del workspace para confirmar.
Cargar un CSV lima para invitar muchos usuarios inmediatamente.
El unused la cantidad está añadida a vuestro saldo.
Esta nota es demasiado grande de editar en un teléfono.
Bienvenido atrás, {nombre}!
 Puedes snooze un recordatorio para una hora.
Atrás hasta arriba
Si sólo necesitas leer una nota en un ordenador tomado prestado, uso la aplicación web y signo fuera después.
Claro vuestra historia de búsqueda
Un workspace mantiene las notas de un equipo en uno coloca.
La cita de modificación de cada lima está preservada.
Una libreta es una colección  de narró notas.
Marca seguro que vuestro usuario tiene escribe permiso.
Arrastrar el icono a la carpeta de Aplicaciones.
Vuestra alocución de IP está grabada cada vez tú firma en.
Marca seguro que la batería está cobrada antes de que  actualizas.
Vuestro mensaje ha sido enviado al equipo de apoyo.
Tener al menos 16 años para crear una cuenta.
Vuestra petición es esperando a aprobación.
Seleccionar una frase para dejar un comentario.
Vuestros favoritos parecen en el sidebar.
La aplicación compara el copió limas con el servidor en vez de descargarles otra vez.
Escoge entre el tema ligero y el tema oscuro.
Combina muchos escanearon las páginas a una documentan.
Entendiendo los iconos de estado
Otro aparato tiene una versión más nueva de esta nota.
Encriptó las notas no pueden ser compartidas con un enlace público.
Modo de foco esconde todo excepto el texto.
Esta lima puede contener un virus.
Crear una nota nueva
Sí, pero  necesitas un plan pagado.
Unir el programa de beta para probar características nuevas temprano.
Tercer-aplicaciones de fiesta pueden acceder sólo el dato que  autorizas.
 Puedes esconder el sidebar para coger más sala.
La vista compacta cabe más notas en la pantalla.
 Puedes dar un nombre a una versión importante.
Autorizar el servicio otra vez para  restaurarlo.
Quiénes pueden ver mis comentarios?
Paté una imagen directamente a la nota.
Cuando  hay un conflicto, la aplicación mantiene ambas versiones.
Para deshacer vuestro último cambio, prensa <kbd>Ctrl+Z</kbd>.
Nombres de lima no pueden acabar con un espaciales o un periodo.
Los comentarios no son incluidos en la lima exportada.
Va a la página de enunciar y clic <b>Anula plan</b>.
Este enlace es ya no disponible.
Seleccionar vuestra lengua y clic Luego.
Para sacar el formatting, seleccionar el texto y clic el eraser.
Después de aquel periodo,  están sacados permanentemente.
 te gusta enviar un informe?
La copia de seguridad estuvo completada exitosamente.
La aplicación también encuentra texto dentro de imágenes y escaneó documentos.
Una factura no puede ser modificada después de que  ha sido emitido.
Las portadas de plan familiares hasta seis personas.
Introducir vuestro passphrase a unlock esta libreta.
Copiando {limas} de cuenta a {carpeta}
Escondido archiva está ignorado a no ser que  cambias este encuadre.
Conectar vuestro calendario para crear que cumple notas automáticamente.
